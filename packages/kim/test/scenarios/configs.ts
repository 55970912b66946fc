import { readFileSync } from 'node:fs';
import { cryptoAuthLib, inSqlite, mbed, oldFormat, onDisk, pkcs11, tpm, trustedService } from '../device.js';
import { blocked, hidden, loads, rooted, validKey, unusable } from './common.js';

const withKey = (scenario) => ({ files: validKey, ...scenario });
const sampleManager = { name: 'store', manager_type: 'SQLite' };
const peer = { authenticator: { auth_type: 'UnixPeerCredentials' } };
const listener = { listener_type: 'DomainSocket', timeout: 30000 };
const withSetting = (device, value) =>
  validKey(device).write('config.toml', `extra = ${value}\n${readFileSync(device.configPath)}`);

export const configScenarios = [
  {
    title: 'a valid store',
    real: true,
    outcomes: { '0.4.0 0.5.0 0.6.0 0.7.2 0.8.1 1.0.0 1.1.0 1.2.0 1.3.0 1.4.1 1.5.0': loads() },
  },
  {
    title: 'unknown config keys',
    real: true,
    config: { colour: 'red', core_settings: { allow_root: true, log_level: 'WARN', extra: 1 } },
    outcomes: { '0.8.1 1.5.0': loads() },
  },
  {
    title: 'a setting of the wrong type',
    real: true,
    config: { listener: { ...listener, timeout: '200' } },
    outcomes: { '0.6.0 1.5.0': blocked('config-invalid') },
  },
  {
    title: 'a bad value for a key that only later releases read',
    real: true,
    config: { core_settings: { allow_root: true, allow_deprecated: 'yes' } },
    outcomes: { '1.0.0': loads(), '1.1.0': blocked('config-invalid') },
  },
  {
    title: 'no core_settings',
    real: true,
    config: { core_settings: undefined },
    files: (device) => validKey(device).giveAway(),
    outcomes: { '1.5.0': blocked('config-invalid') },
  },
  {
    title: 'a config saved as UTF-16',
    files: (device) =>
      validKey(device).write(
        'config.toml',
        Buffer.from(`\ufeff${readFileSync(device.configPath)}`, 'utf16le'),
      ),
    outcomes: { '1.5.0': blocked('config-invalid') },
  },
  {
    title: 'a config saved with a byte-order mark and Windows line ends',
    files: (device) =>
      validKey(device).write(
        'config.toml',
        `\ufeff${readFileSync(device.configPath)}`.replaceAll('\n', '\r\n'),
      ),
    outcomes: { '1.5.0': loads() },
  },
  {
    title: 'a pool of no threads',
    real: true,
    config: { core_settings: { allow_root: true, thread_pool_size: 0 } },
    outcomes: { '0.8.1 1.5.0': blocked('config-invalid') },
  },
  {
    title: 'a provider setting of the wrong type',
    config: { provider: [mbed, { ...pkcs11, allow_export: 'no' }] },
    outcomes: { '0.7.2': loads(), '0.8.1': blocked('config-invalid') },
  },
  ...['{ a = 1, }', '{ a = 1,\n b = 2 }', String.raw`"\e"`].map((value) => ({
    title: `TOML 1.1: ${JSON.stringify(value)}`,
    files: (device) => withSetting(device, value),
    outcomes: { '0.8.1 1.4.1': blocked('config-invalid'), '1.5.0': loads() },
  })),
  {
    title: 'TOML 1.0 that looks like 1.1',
    files: (device) =>
      withSetting(
        device,
        String.raw`{ a = [${'\n'}1, # ,} "${'\n'}], b = '\e,}', c = "\\e", d = '''{${'\n'}''' }`,
      ),
    outcomes: { '0.8.1': loads() },
  },
  {
    title: 'a PKCS11 provider with no slot',
    config: { provider: [mbed, { ...pkcs11, slot_number: undefined }] },
    outcomes: { '0.7.2': blocked('config-invalid'), '0.8.1': loads() },
  },
  {
    title: 'a tcti that is a bare path',
    real: true,
    config: { provider: [mbed, { ...tpm, tcti: '/nonexistent/tpm', skip_if_no_tpm: true }] },
    outcomes: {
      '0.6.0': loads('provider-setting-invalid'),
      '0.8.1 1.5.0': blocked('provider-setting-invalid'),
    },
  },
  {
    title: 'a CryptoAuthLib bus that does not fit in a byte',
    config: { provider: [mbed, { ...cryptoAuthLib, bus: 256 }] },
    outcomes: { '1.5.0': blocked('config-invalid') },
  },
  { title: 'a release newer than any known one', outcomes: { '9.0.0': loads('release-unknown') } },
  {
    title: 'no authenticator',
    real: true,
    config: { authenticator: undefined },
    outcomes: { '0.5.0': loads(), '0.6.0 1.5.0': blocked('authenticator-missing') },
  },
  {
    title: 'Direct in a default build',
    options: () => ({ features: ['all-providers'] }),
    outcomes: { '0.6.0': loads(), '0.7.2 1.5.0': blocked('feature-missing') },
  },
  {
    title: 'a provider that is not built in',
    config: { provider: [mbed, pkcs11] },
    options: () => ({ features: ['mbed-crypto-provider', 'all-authenticators'] }),
    outcomes: { '0.6.0': loads('feature-missing'), '0.7.2': blocked('feature-missing') },
  },
  {
    title: 'a provider that our own builds lack',
    real: true,
    config: { provider: [mbed, trustedService] },
    options: () => ({ features: ['mbed-crypto-provider', 'all-authenticators'] }),
    outcomes: { '0.7.2 0.8.1 1.5.0': blocked('feature-missing') },
  },
  {
    title: 'a provider whose key manager is not declared',
    real: true,
    config: { provider: [mbed, { ...pkcs11, key_info_manager: 'other' }] },
    outcomes: { '0.6.0': loads('manager-unknown'), '0.7.2 1.5.0': blocked('manager-unknown') },
  },
  {
    title: 'no provider',
    real: true,
    config: { provider: undefined },
    outcomes: { '1.5.0': blocked('no-provider', 'provider-not-running') },
  },
  {
    title: 'root without allow_root',
    config: { core_settings: {} },
    options: () => ({ serviceUid: 0 }),
    outcomes: { '1.5.0': blocked('root-refused') },
  },
  {
    title: 'one provider twice',
    real: true,
    config: { provider: [mbed, mbed] },
    outcomes: { '0.6.0': loads('provider-duplicated'), '0.8.1 1.5.0': blocked('provider-duplicated') },
  },
  {
    title: 'two named providers of one type on one store',
    real: true,
    config: {
      provider: [
        { ...mbed, name: 'a' },
        { ...mbed, name: 'b' },
      ],
    },
    outcomes: { '0.8.1': blocked('provider-duplicated'), '1.0.0 1.5.0': loads() },
  },
  {
    title: 'two named providers of one type on two stores',
    real: true,
    config: {
      key_manager: [onDisk, { ...onDisk, name: 'second', store_path: './second' }],
      provider: [
        { ...mbed, name: 'a' },
        { ...mbed, name: 'b', key_info_manager: 'second' },
      ],
    },
    files: (device) => validKey(device).write('second/notes', ''),
    outcomes: { '1.5.0': unusable('provider-shadowed') },
  },
  {
    title: 'two key managers of one name',
    real: true,
    config: { key_manager: [onDisk, { ...onDisk, store_path: './second' }] },
    files: (device) => validKey(device).write('second/notes', ''),
    outcomes: { '1.5.0': hidden('provider-not-running', 'key-files-unmapped') },
  },
  {
    title: 'a damaged store that no provider uses',
    real: true,
    config: { key_manager: [onDisk, { ...inSqlite, name: 'spare' }] },
    files: (device) => validKey(device).write('mappings.sqlite3', 'This is not a database at all.'),
    outcomes: { '1.5.0': blocked('database-damaged') },
  },
  {
    title: 'a SQLite config on an older release',
    real: true,
    config: { key_manager: [inSqlite] },
    files: (device) => device.row('k'),
    outcomes: { '0.8.1': blocked('sqlite-unsupported'), '1.0.0': loads() },
  },
  {
    title: 'a new config that selects SQLite',
    real: true,
    newConfig: { key_manager: [inSqlite] },
    outcomes: { '1.0.0 1.5.0': hidden('store-left-behind', 'key-files-unmapped') },
  },
  {
    title: 'the sample config, already in place',
    config: { key_manager: [sampleManager] },
    files: (device) => device.key('k', { store: 'var/lib/parsec/mappings' }),
    options: rooted,
    outcomes: { '1.5.0': hidden('store-left-behind', 'key-files-unmapped') },
  },
  {
    title: 'store_path under a SQLite manager',
    real: true,
    config: { key_manager: [{ ...inSqlite, store_path: './old' }] },
    files: (device) => device.key('k', { store: 'old' }),
    outcomes: { '1.5.0': hidden('store-path-ignored', 'store-left-behind', 'key-files-unmapped') },
  },
  {
    title: 'an old store that is still there after a migration',
    config: { key_manager: [inSqlite] },
    files: (device) => device.row('k').map('destroyed since', 1, Buffer.alloc(4, 1)),
    outcomes: { '1.5.0': loads('store-disused') },
  },
  {
    title: 'a replaced config whose database has been given new keys',
    from: '0.8.1',
    config: { key_manager: [inSqlite] },
    files: (device) => device.key('old').row('k'),
    outcomes: { '1.5.0': [{ k: 'loads', old: 'hidden' }, ['store-left-behind']] },
  },
  {
    title: 'default paths after 0.4.0',
    from: '0.4.0',
    config: { key_manager: [{ ...onDisk, store_path: undefined }] },
    files: (device) => device.key('k', { file: oldFormat }),
    options: rooted,
    outcomes: {
      '0.4.0': loads(),
      '0.5.0': hidden('store-left-behind', 'socket-moved', 'key-files-unmapped'),
    },
  },
  { title: 'a new device', real: true, files: undefined, outcomes: { '1.5.0': [{}, ['store-missing']] } },
  {
    title: 'no store, although a release wrote one',
    from: '0.8.1',
    files: undefined,
    outcomes: { '1.5.0': [{}, ['mappings-not-found']] },
  },
  {
    title: 'key files and an empty store',
    files: (device) => device.key('k', { store: 'elsewhere' }).write('mappings/notes', ''),
    outcomes: { '1.5.0': [{}, ['mappings-not-found', 'key-files-unmapped']] },
  },
  {
    title: 'key files and no store',
    files: (device) => device.key('k', { store: 'elsewhere' }),
    outcomes: { '1.5.0': [{}, ['mappings-not-found', 'key-files-unmapped']] },
  },
  {
    title: 'a name that the new authenticator cannot present',
    real: true,
    newConfig: peer,
    outcomes: { '0.5.0': loads(), '0.6.0 1.5.0': hidden('key-unreachable') },
  },
  {
    title: 'a uid that anyone may now claim',
    real: true,
    config: peer,
    newConfig: {},
    files: (device) => device.key('k', { application: '1000' }),
    outcomes: { '1.5.0': loads('authenticator-changed') },
  },
  {
    title: 'SPIFFE IDs',
    config: { authenticator: { auth_type: 'JwtSvid', workload_endpoint: 'unix:///nonexistent' } },
    files: (device) => device.key('k', { application: 'spiffe://example.org/app' }),
    outcomes: { '0.7.2': blocked('config-invalid'), '0.8.1': loads() },
  },
].map(withKey);
