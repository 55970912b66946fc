import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, repository, testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { alteredService, serviceScript, withoutAdmins } from '../../../test/helpers/service.js';
import { type Certificate, certify, renderCertificate } from '../src/index.js';

/** A suite of cases, each given by its name and its fields. */
function suiteOf(cases: Record<string, object>) {
  const folder = testFolder();
  const documents = Object.entries(cases).map(([name, fields]) =>
    JSON.stringify({ id: `t/${name}`, title: 'T', level: 'required', rule: 'R', ...fields }),
  );
  writeFileSync(join(folder, 'cases.yaml'), documents.join('\n---\n'));
  writeFileSync(join(folder, 'suite.yaml'), 'sources: [cases.yaml]');
  return join(folder, 'suite.yaml');
}

function findings({ cases }: Certificate) {
  return Object.fromEntries(
    cases.map((one) => [one.id.slice(2), 'reason' in one ? one.reason : one.verdict]),
  );
}

test.each([
  { flags: [], says: '--service 1.5.0' },
  { flags: ['--service', '0.8.1'], says: 'run --service 0.8.1' },
  { flags: ['--service', '1.5'], says: '1.4.1, 1.5.0' },
  { flags: ['--service', '1.4.1', '--service', '1.5.0'], says: 'one service' },
  { flags: ['--service-bin', './absent'], says: 'does not exist' },
  { flags: ['--service', '1.5.0', '--case', 'aaed'], says: 'selects no case' },
])('certify $flags is refused with the next step', async ({ flags, says }) => {
  const { exitCode, stdout, stderr } = await cli(['certify', ...flags]);
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: '' });
  expect(stderr).toContain(says);
});

test('a build that does not start certifies nothing', async () => {
  const bin = serviceScript('echo "No provider is compiled in" >&2; exit 1');
  const { exitCode, stderr } = await cli(['certify', '--service-bin', bin, '--case', 'endpoint']);
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(/No provider is compiled in[^]*--features/);
});

const random = { operation: 'PsaGenerateRandom', arguments: { size: 4 } };
const fourBytes = { body: { random_bytes: 'c0ffee42' } };
const hashing = { operation: 'PsaHashCompute', arguments: { alg: 'SHA_1', input: { text: 'abc' } } };
const sha1 = 'a9993e364706816aba3e25717850c26c9cd0d89d';
const destroy = { operation: 'PsaDestroyKey', arguments: { key_name: 'absent' } };
const signing = {
  operation: 'PsaSignHash',
  arguments: { key_name: 'p256', alg: { ecdsa: { hash_alg: 'SHA_256' } }, hash: { length: 32 } },
};
const encrypting = {
  operation: 'PsaAsymmetricEncrypt',
  arguments: { key_name: 'rsa-2048', alg: 'rsa_pkcs1v15_crypt', plaintext: '01' },
};

const wrongCases = {
  'crypto-to-core': { call: random, request: { provider: 0 }, response: fourBytes },
  'core-to-crypto': { call: { operation: 'ListKeys' }, request: { provider: 1 } },
  'one-wrong-choice': { call: random, request: { provider: [1, 0] }, response: fourBytes },
  'provider-in-reply': {
    call: random,
    response: { ...fourBytes, header: { provider: 0 } },
    outcome: { result: fourBytes.body },
  },
  'no-credentials': { call: { operation: 'ListKeys' }, request: { auth: { type: 'none' } } },
  digest: { call: hashing, response: { body: { hash: sha1.replace('a9', 'a8') } } },
  status: { call: destroy, response: { status: 'PsaErrorInvalidHandle' } },
  'random-length': { call: random, response: { body: { random_bytes: 'c0ffee' } } },
  signature: { call: signing, response: { body: { signature: { length: 64 } } } },
  ciphertext: { call: encrypting, response: { body: { ciphertext: { length: 256 } } } },
  uuid: {
    call: { operation: 'ListProviders' },
    response: { body: { providers: [{ id: 1, uuid: 'x' }, { id: 0 }] } },
  },
  'second-step': { steps: [{ call: random, response: fourBytes }, { call: destroy }] },
  // No reason for being uncertifiable may hide an error.
  'behind-a-cut': {
    call: random,
    request: { provider: 0 },
    response: fourBytes,
    delivery: { cut_at: 40 },
    outcome: { error: 'any' },
  },
  'behind-invented': {
    call: random,
    request: { provider: 0 },
    response: fourBytes,
    certify: { invented: 'anything' },
  },
  'behind-unsupported': {
    call: hashing,
    request: { provider: 0 },
    response: { body: { hash: sha1 } },
    certify: { may_be_unsupported: true },
  },
  'behind-missing-operation': {
    call: { operation: 'PsaCipherEncrypt', arguments: { key_name: 'aes-128', alg: 'CTR' } },
    request: { provider: 0 },
  },
  'behind-a-service-fault': {
    call: random,
    request: { provider: 0 },
    response: fourBytes,
    certify: { service_fault: { status: 'PsaErrorNotPermitted', cause: 'Any.' } },
  },
  'behind-a-provocation': {
    call: random,
    request: { provider: 0 },
    response: { status: 'NotAuthenticated' },
    certify: { provoke: { header: { auth_type: 0 } } },
  },
};

const skips = skipsLiveTests() || lacks('cargo', 'softhsm2-util', 'swtpm');

describe.skipIf(skips)('against parsec-service 1.5.0', { timeout: coldBuildMs }, () => {
  test('no shipped case is contradicted, and the manual has the counts', async () => {
    const certificate = await certify({ service: '1.5.0' });
    expect(certificate.cases.filter(({ verdict }) => verdict === 'contradicted')).toEqual([]);
    expect(certificate.missing).toEqual([]);
    // The first line has the number of cases, which only docs/suite.md states.
    const counts = renderCertificate(certificate).split('\n').slice(2).join('\n');
    expect(readFileSync(join(repository, 'docs/certify.md'), 'utf8')).toContain(counts);
  });

  test('every deliberately wrong case is contradicted, and the valid ones are not', async () => {
    const valid = {
      exact: { call: hashing, response: { body: { hash: sha1 } } },
      verified: { call: random, response: fourBytes },
      cut: { call: random, response: fourBytes, delivery: { cut_at: 40 }, outcome: { error: 'any' } },
      unsent: {
        client: { provider: 'auto', auth: { type: 'auto' } },
        call: random,
        request: { sent: 'never' },
        outcome: { error: 'any' },
      },
    };
    expect(
      findings(await certify({ service: '1.5.0', suite: suiteOf({ ...wrongCases, ...valid }) })),
    ).toEqual({
      ...Object.fromEntries(Object.keys(wrongCases).map((name) => [name, 'contradicted'])),
      exact: 'certified',
      verified: 'certified',
      cut: 'altered_reply',
      unsent: 'no_request',
    });
  });

  test.each([
    { hints: { key: 'aes128' }, says: /cases\.yaml:1: certify\.key.*aes128/ },
    { hints: { key: { type: 'aez' } }, says: /cases\.yaml:1: the key in certify/ },
    { hints: { provoke: { body_bytes: 'xyz' } }, says: /cases\.yaml:1: certify\.provoke/ },
    { hints: { provoke: { header: { provider: 256 } } }, says: /cases\.yaml:1: certify\.provoke.*provider/ },
  ])('the invalid block $hints is refused with its location', async ({ hints, says }) => {
    const suite = suiteOf({ one: { ...wrongCases.status, certify: hints } });
    await expect(certify({ service: '1.5.0', suite })).rejects.toMatchObject({
      name: 'UserError',
      message: expect.stringMatching(says),
    });
  });

  test('a contradiction exits 1, and names the field and the location of the case', async () => {
    const suite = suiteOf({ status: wrongCases.status });
    const { exitCode, stdout } = await cli(['certify', '--service', '1.5.0', '--suite', suite]);
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(/header\.status: the case has 1136.*the service 1140[^]*cases\.yaml:1/);
  });

  test('an unreleased build that behaves differently is contradicted only in the affected case', async () => {
    const bin = await alteredService(withoutAdmins);
    const cases = ['admin/list-clients/one', 'secrets/random/1'].flatMap((id) => ['--case', id]);
    const { exitCode, stdout } = await cli(['certify', '--json', '--service-bin', bin, ...cases]);
    expect(exitCode).toBe(1);
    expect(JSON.parse(stdout as string).cases).toMatchObject([
      { verdict: 'contradicted' },
      { verdict: 'certified' },
    ]);
  });
});
