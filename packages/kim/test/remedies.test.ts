// Each test does what a finding's remedy says. The device also has a healthy key, which a careless remedy would hide.
import { renameSync, rmSync } from 'node:fs';
import { stringify } from 'smol-toml';
import { expect, test } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { checkUpgrade, migrateStore } from '../src/index.js';
import {
  base64,
  config,
  Device,
  hex,
  inSqlite,
  keyFileName,
  mapping,
  mbed,
  oldFormat,
  onDisk,
  pkcs11,
  tpm,
  tpmId,
  tpmRootId,
  u32,
  uuids,
} from './device.js';
import { flagsIn } from './remedy-flags.js';
import { cipherKey, deterministicKey } from './scenarios/mbed-crypto.js';

const inDatabase = { key_manager: [inSqlite] };
const peer = { authenticator: { auth_type: 'UnixPeerCredentials' } };
const second = { ...onDisk, name: 'second', store_path: './second' };
const onSecond = { ...mbed, key_info_manager: 'second' };
const healthy = (device) => device.key('healthy');
const otherToken = { ...pkcs11, name: 'other', slot_number: 2 };
const onToken = {
  config: { provider: [mbed, pkcs11] },
  files: (device) => healthy(device).map('k', 2, hex('01020304')),
};

// What the operator does. Each returns the options that check the device afterwards.
const useConfig = (changes) => (device, options) => ({
  ...options,
  newConfigPath: device.write('fixed.toml', stringify(config(changes))).path('fixed.toml'),
});
const keepConfig = (_device, options) => ({ ...options, newConfigPath: undefined });
const moveAway = (_device, options, { location }) => {
  renameSync(location, `${testFolder()}/moved`);
  return options;
};
const migrate =
  (flags = {}, changes?) =>
  async (device, options, { remedy }) => {
    const given = changes ? useConfig(changes)(device, options) : options;
    const all = { ...given, merge: flagsIn(remedy).merge, ...flags, out: `${testFolder()}/new` };
    const { refusals, configPath, workdir } = await migrateStore(all);
    expect(refusals).toEqual([]);
    return { configPath, workdir, to: options.to };
  };

/** `says` ties the action to the remedy's words. `keys` are those that must load afterwards, besides the healthy one. */
const cases = [
  {
    code: 'store-path-ignored',
    config: { key_manager: [{ name: 'store', manager_type: 'SQLite', store_path: '/keys.sqlite3' }] },
    files(device) {
      const path = 'var/lib/parsec/kim-mappings/sqlite/sqlite-key-info-manager.sqlite3';
      renameSync(device.row('healthy').row('k').write(path, '').path('mappings.sqlite3'), device.path(path));
    },
    says: /^Remove store_path/,
    apply: useConfig({ key_manager: [{ name: 'store', manager_type: 'SQLite' }] }),
  },
  {
    code: 'store-disused',
    config: inDatabase,
    files: (device) => device.row('healthy').key('k'),
    says: /--merge \//,
    apply: migrate(),
  },
  {
    code: 'store-left-behind',
    newConfig: inDatabase,
    files: (device) => device.row('healthy').key('k'),
    says: /kim migrate with the same --config and --new-config/,
    apply: migrate(),
  },
  {
    code: 'store-left-behind',
    from: '0.8.1',
    config: inDatabase,
    files: (device) => device.row('healthy').key('k'),
    says: /--merge \//,
    apply: migrate(),
  },
  {
    code: 'store-obstructed',
    newConfig: { key_manager: [{ ...inSqlite, sqlite_db_path: './mappings' }] },
    says: /Correct the path or the manager_type/,
    apply: useConfig({}),
  },
  {
    code: 'provider-not-running',
    config: { key_manager: [onDisk, second] },
    files: (device) => healthy(device).key('k', { store: 'second' }),
    says: /--merge \//,
    apply: migrate(),
  },
  {
    code: 'provider-not-running',
    ...onToken,
    newConfig: {},
    says: /^Add the provider/,
    apply: useConfig(onToken.config),
  },
  {
    code: 'provider-renamed',
    config: inDatabase,
    files: (device) =>
      device
        .row('healthy')
        .row('k', { providerName: 'earlier' })
        .row('upper', { uuid: uuids.mbed.toUpperCase() }),
    keys: ['k', 'upper'],
    says: /^Run kim migrate/,
    apply: migrate(),
  },
  {
    code: 'provider-shadowed',
    config: { key_manager: [onDisk, second], provider: [{ ...onSecond, name: 'first' }, mbed] },
    files: (device) => healthy(device).key('k', { store: 'second' }),
    says: /--new-config that has only one provider/,
    apply: migrate({ accept: ['owner:app/1/k'] }, {}),
  },
  {
    code: 'provider-duplicated',
    from: '0.8.1',
    newConfig: { key_manager: [onDisk, second], provider: [mbed, onSecond] },
    says: /Remove the later/,
    apply: useConfig({ key_manager: [onDisk, second] }),
  },
  {
    code: 'manager-unknown',
    newConfig: { provider: [onSecond] },
    says: /that holds the provider's keys/,
    apply: useConfig({}),
  },
  {
    code: 'authenticator-missing',
    config: peer,
    newConfig: { authenticator: undefined },
    files: (device) => device.key('healthy', { application: '1000' }),
    keys: [],
    says: /the auth_type that clients use now/,
    apply: useConfig(peer),
  },
  { code: 'key-unreachable', newConfig: peer, says: /keep the current one/, apply: keepConfig },
  {
    code: 'key-unreachable',
    config: peer,
    files: (device) => device.key('healthy', { application: '1000' }).key('k'),
    says: /--rename-application/,
    apply: migrate({ renameApplication: [{ from: 'app', to: '1001' }] }),
  },
  {
    code: 'key-id-shared',
    files: (device) => healthy(device).key('k').map('twin', 1, u32(3), { application: 'other' }),
    says: /move the other mapping out of the store/,
    apply(device, options) {
      rmSync(device.path('mappings', base64('other')), { recursive: true });
      return options;
    },
  },
  {
    code: 'mapping-name-unpadded',
    files: (device) =>
      renameSync(healthy(device).key('k').path('mappings/YXBw/1/aw=='), device.path('mappings/YXBw/1/aw')),
    says: /^Run kim migrate/,
    apply: migrate(),
  },
  {
    code: 'mapping-duplicated',
    files: (device) =>
      renameSync(
        healthy(device).key('k').key('k', { store: 'x' }).path('x/YXBw/1'),
        device.path('mappings/YXBw/01'),
      ),
    keys: ['k', 'k-2'],
    says: /keep both keys under two names/,
    apply: (device, ...rest) =>
      migrate({ rename: [{ from: device.path('mappings/YXBw/01/aw=='), to: 'k-2' }] })(device, ...rest),
  },
  ...[
    ['mapping-name-invalid', 'YXBw/1/aw==.bak'],
    ['provider-folder-unknown', 'YXBw/copy/aw=='],
    ['internal-folder-junk', 'parsec/notes.txt'],
  ].map(([code, path]) => ({
    code,
    files: (device) =>
      healthy(device)
        .key('k')
        .write(`mappings/${path}`, mapping(u32(3))),
    says: /move it out of the store/i,
    apply: moveAway,
  })),
  {
    code: 'root-record-unsupported',
    from: '1.5.0',
    to: '1.3.0',
    config: { ...inDatabase, provider: [mbed, tpm] },
    files(device) {
      const inTpm = { uuid: uuids.tpm, providerName: 'tpm-provider' };
      device.row('healthy').row('k', { ...inTpm, id: tpmId });
      device.row('RootKeyTPM', { ...inTpm, authenticator: 255, application: 'parsec', id: tpmRootId });
    },
    says: /run kim migrate/,
    apply: migrate(),
  },
  {
    code: 'key-file-old-format',
    from: '0.6.0',
    files: (device) => device.key('healthy', { file: oldFormat }).key('k', { file: oldFormat }),
    says: /^Run kim migrate/,
    apply: migrate(),
  },
  {
    code: 'key-file-missing',
    files: (device) => renameSync(healthy(device).key('k').path(keyFileName(3)), device.path('backup')),
    says: /restore the key file/,
    apply(device, options, { location }) {
      renameSync(device.path('backup'), location);
      return options;
    },
  },
  {
    code: 'key-file-cipher',
    files: (device) => healthy(device).key('k', cipherKey),
    says: /--repair-cipher-keys/,
    apply: migrate({ repairCipherKeys: true }),
  },
  {
    code: 'key-file-deterministic',
    files: (device) => healthy(device).key('k', deterministicKey),
    says: /--repair-deterministic-keys/,
    apply: migrate({ repairDeterministicKeys: true }),
  },
  {
    code: 'pkcs11-id-reversed',
    ...onToken,
    from: '0.6.0',
    files: (device) => device.key('healthy', { file: oldFormat }).map('k', 2, hex('01020304')),
    says: /^Run kim migrate/,
    apply: migrate(),
  },
  {
    code: 'pkcs11-token-changed',
    ...onToken,
    newConfig: { provider: [mbed, otherToken] },
    says: /^Keep the library_path/,
    apply: keepConfig,
  },
  {
    code: 'pkcs11-library-shared',
    ...onToken,
    newConfig: { provider: [mbed, otherToken, pkcs11] },
    says: /whose token holds the keys/,
    apply: useConfig(onToken.config),
  },
  {
    code: 'name-clash',
    ...onToken,
    files: (device) => onToken.files(device).key('k'),
    keys: ['k', 'k-2'],
    says: /--rename/,
    apply: migrate({ rename: [{ from: 'app/2/k', to: 'k-2' }] }),
  },
];

test.for(cases)('the remedy of $code, $says, keeps every key', async (remedyCase) => {
  const { code, from = '1.0.0', to = '1.5.0', newConfig, says, apply, keys = ['k'] } = remedyCase;
  const { files = (device) => healthy(device).key('k') } = remedyCase;
  const device = new Device(remedyCase.config);
  files(device);
  const newConfigPath = newConfig && device.write('new.toml', stringify(config(newConfig))).path('new.toml');
  const options = {
    configPath: device.configPath,
    newConfigPath,
    root: device.folder,
    workdir: device.folder,
    from,
    to,
  };
  const finding = (await checkUpgrade(options)).findings.find((found) => found.code === code);
  expect(finding.remedy).toMatch(says);

  const after = await checkUpgrade(await apply(device, options, finding));
  expect(after.findings.filter(({ severity }) => severity !== 'warning')).toEqual([]);
  expect(after.keys.map(({ name }) => name).sort()).toEqual(['healthy', ...keys]);
});
