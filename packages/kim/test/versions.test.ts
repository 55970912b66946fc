import { expect, test } from 'vitest';
import { expandFeatures } from '../src/check/features.js';
import { checkUpgrade, findRelease } from '../src/index.js';
import { findReleaseOrNewer } from '../src/releases.js';
import { codesOf, Device, fatesOf, tpm, tpmId } from './device.js';

const upstreamTags = `0.4.0 0.5.0 0.6.0 0.7.0 0.7.1 0.7.2 0.8.0 0.8.1 1.0.0-rc1 1.0.0-rc2 1.0.0-rc3 1.0.0 1.1.0-rc1
  1.1.0-rc2 1.1.0 1.2.0-rc1 1.2.0 1.3.0-rc1 1.3.0-rc2 1.3.0 1.4.0-rc1 1.4.0-rc2 1.4.0 1.4.1-rc1 1.4.1 1.5.0`;

test.for(upstreamTags.split(/\s+/).slice(3))('a healthy store written by %s loads in 1.5.0', async (from) => {
  const prediction = await checkUpgrade({ configPath: new Device().key('k').configPath, from, to: '1.5.0' });
  expect(prediction).toMatchObject({ from, ok: true, findings: [], keys: [{ fate: 'loads' }] });
});

test.for([
  ['v0.8.0', '0.8.0'],
  ['1.3.0-4.fc40', '1.3.0'],
  ['parsec-1.3.0-4.fc40.aarch64', '1.3.0'],
  ['parsec-service 1.4.0\n', '1.4.0'],
  ['1:0.7.0-150300.1.2', '0.7.0'],
  ['1.3.0-r0', '1.3.0'],
  ['1.3.0+dfsg-1ubuntu2', '1.3.0'],
  ['1.4.0~rc2-1.1', '1.4.0-rc2'],
  ['1.0.0-0.1.rc1.fc36', '1.0.0-rc1'],
  ['1.1.0-rc.2', '1.1.0-rc2'],
  ['1.1.0rc2-r0', '1.1.0-rc2'],
])('%j is the tag %s', ([text, tag]) => {
  expect(findRelease(text)).toBe(findRelease(tag));
  expect(findRelease(text).version).toBe(tag);
});

test.for([
  '0.3.0',
  '0.9.0',
  '1.3',
  '1.3.01x',
  '1.3.0.1',
  '1.3.0-rc9',
  '1.3.0-beta1',
  '1.5.0-rc1',
  'main',
  '',
])('%j is refused', (text) => expect(() => findReleaseOrNewer(text)).toThrow('no rules for service release'));

test.for([
  ['1.5.1', '1.5.1', '1.5.0'],
  ['1.10.0~rc1-2.1', '1.10.0-rc1', '1.5.0'],
  ['0.6.0+git12+abcdef0-r0', '0.6.0', '0.6.0'],
  ['1.3.0^20240101-1.fc40', '1.3.0', '1.3.0'],
])('the rules for %s are extrapolated', ([text, version, extrapolatedFrom]) => {
  expect(findReleaseOrNewer(text)).toEqual({ ...findRelease(extrapolatedFrom), version, extrapolatedFrom });
});

test('findRelease refuses a version that is newer than it knows', () => {
  expect(() => findRelease('1.6.0')).toThrow('no rules for service release');
});

test('0.8.0 cannot use the TPM keys of 0.8.1', async () => {
  const { configPath } = new Device({ provider: [tpm] }).map('k', 3, tpmId);
  const prediction = await checkUpgrade({ configPath, to: '0.8.0' });
  expect([fatesOf(prediction), codesOf(prediction.findings)]).toEqual([
    { k: 'unusable' },
    ['tpm-id-too-new'],
  ]);
});

test.for([
  [['tpm-provider,cryptoki/generate-bindings,tss-esapi/generate-bindings'], ['unix-peer', 'tpm']],
  [
    ['--features="parsec-service/tpm-provider', 'hex"'],
    ['unix-peer', 'tpm'],
  ],
  [['--no-default-features --features tpm-provider,direct-authenticator'], ['tpm', 'direct']],
  [['--no-default-features', 'default'], ['unix-peer']],
])('the features %j', ([given, expected]) => {
  expect(expandFeatures(given, findRelease('1.5.0'))).toEqual(
    expected.map((start) => expect.stringMatching(`^${start}-`)),
  );
});

test('all-providers lost CryptoAuthLib between the first two candidates of 1.0.0', () => {
  const has = (tag) => expandFeatures(['all-providers'], findRelease(tag)).includes('cryptoauthlib-provider');
  expect([has('1.0.0-rc1'), has('1.0.0-rc2')]).toEqual([true, false]);
});
