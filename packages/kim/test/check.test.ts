import { chownSync } from 'node:fs';
import { stringify } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { checkUpgrade, renderPrediction } from '../src/index.js';
import {
  codesOf,
  config,
  Device,
  fatesOf,
  inSqlite,
  keyFileName,
  onDisk,
  tpm,
  tpmId,
  tpmLegacyId,
} from './device.js';
import { buildScenario, scenarioCases } from './scenarios/index.js';

const riskCodes = [
  'tpm-legacy-context',
  'mapping-duplicated',
  'mappings-not-found',
  'pkcs11-writer-unknown',
  'pkcs11-pin-dropped',
  'pkcs11-token-changed',
  'authenticator-changed',
  'link-broken',
  'store-missing',
];
const check = (device, options = {}) =>
  checkUpgrade({ configPath: device.configPath, to: '1.5.0', ...options });
const severities = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);

test.for(scenarioCases)('$title, on $to', async (scenario) => {
  const prediction = await checkUpgrade(buildScenario(scenario).options);
  const { starts, fates, codes } = scenario;
  expect({
    starts: prediction.starts,
    fates: fatesOf(prediction),
    codes: codesOf(prediction.findings),
  }).toEqual({ starts, fates, codes });

  const losesNothing = starts && Object.values(fates).every((fate) => fate === 'loads' || fate === 'unknown');
  const isAtRisk = scenario.isAtRisk ?? codes.some((code) => riskCodes.includes(code));
  expect(prediction.ok).toBe(losesNothing && !isAtRisk);
  for (const key of prediction.keys) expect(key.dependsOn !== undefined).toBe(key.fate === 'unknown');
});

test('a check that finds no keys does not call that safe', async () => {
  const text = renderPrediction(await check(new Device()));
  expect(text).toContain('No keys were found');
  expect(text).not.toContain('Safe');
});

describe('a key that stays behind', () => {
  const withNewConfig = (device, changes) =>
    check(device.write('new.toml', stringify(config(changes))), { newConfigPath: device.path('new.toml') });

  test('is not made good by another key of its name in the new store', async () => {
    const { keys } = await withNewConfig(new Device().key('k').row('k'), { key_manager: [inSqlite] });
    expect(keys.map(({ fate }) => fate).sort()).toEqual(['hidden', 'loads']);
  });

  test('is made good by a copy that the TPM has converted since', async () => {
    const device = new Device({ provider: [tpm] })
      .map('k', 3, tpmLegacyId())
      .map('k', 3, tpmId, { store: 'new' });
    const changes = { provider: [tpm], key_manager: [{ ...onDisk, store_path: './new' }] };
    expect(await withNewConfig(device, changes)).toMatchObject({ findings: [], keys: [{ fate: 'loads' }] });
  });
});

describe.runIf(process.geteuid() === 0)('files of other accounts', () => {
  test("a store of root's, for a service that may not be root", async () => {
    const device = new Device({ core_settings: {} }).key('k');
    expect(severities(await check(device))).toEqual(['warning store-not-owned']);
    expect(severities(await check(device, { to: '1.0.0' }))).toEqual([]);
  });

  test.for([
    ['only root may read', {}, 0, 0o600, ['loss key-file-unreadable', 'warning key-files-unmapped']],
    ['only root may read, and root is allowed', { allow_root: true }, 0, 0o600, ['risk key-file-unreadable']],
    ["root's group may read", {}, 0, 0o640, ['risk key-file-unreadable']],
    ["the store's group may read", {}, 4711, 0o640, []],
    ['anyone may read', {}, 0, 0o644, []],
  ])("a key file of root's that %s", async ([, core_settings, group, mode, expected]) => {
    const device = new Device({ core_settings }).key('k').giveAway().chmod(keyFileName(2), mode);
    chownSync(device.path(keyFileName(2)), 0, group);
    expect(severities(await check(device))).toEqual(expected);
  });
});
