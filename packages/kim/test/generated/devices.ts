// Generates devices with several stores, providers and authenticators, and a change of config, as plain data.
import fc from 'fast-check';
import { stringify } from 'smol-toml';
import {
  attributes,
  config,
  Device,
  hex,
  keyFile,
  keyFileName,
  oldFormat,
  pkcs11,
  schema,
  tpm,
  tpmId,
  u32,
  uuids,
} from '../device.js';

export const ownUid = String(process.geteuid());
export const applications = ['app', ownUid, '4711'];
export const keyNames = ['a', 'b', 'c'];
export const providerNumbers = { MbedCrypto: 1, Pkcs11: 2, Tpm: 3 };
export const keyNumbers = [0, 1, 2];
export const mbedSecret = (key) => Buffer.alloc(32, key + 1);

const stores = {
  disk: { manager_type: 'OnDisk', store_path: './mappings' },
  spare: { manager_type: 'OnDisk', store_path: './spare' },
  db: { manager_type: 'SQLite', sqlite_db_path: './mappings.sqlite3' },
};
const defaultNames = { MbedCrypto: 'mbed-crypto-provider', Pkcs11: 'pkcs11-provider', Tpm: 'tpm-provider' };
const providerUuids = { MbedCrypto: uuids.mbed, Pkcs11: uuids.pkcs11, Tpm: uuids.tpm };
const authenticators = { Direct: 1, UnixPeerCredentials: 3 };

/** Hardware that exists only in the config. The keys are on the first token and TPM; the others are empty. */
export const imaginaryHardware = {
  Pkcs11: {
    settings: [pkcs11, { ...pkcs11, slot_number: 2 }, { ...pkcs11, library_path: '/lib/other.so' }],
    keys: keyNumbers.map((key) => ({ id: hex(`0a0b0c0${key}`), attributes: attributes() })),
  },
  Tpm: {
    settings: [tpm, { ...tpm, tcti: 'device:/nonexistent/other' }],
    keys: keyNumbers.map((key) => ({ id: Buffer.from(tpmId).fill(key, 32, 64), attributes: attributes() })),
  },
};

/** Mostly the usual value, so that many devices are healthy enough to migrate. */
const mostly = (usual, unusual, weight = 5) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight }, { arbitrary: unusual, weight: 1 });
const oneOf = (values) => fc.constantFrom(...values);

function configs(types, storeNames) {
  return fc.record({
    authenticator: oneOf(Object.keys(authenticators)),
    unusedManagers: fc.subarray(storeNames, { maxLength: 1 }),
    providers: fc
      .subarray(types, { minLength: 1 })
      .chain((chosen) =>
        fc.tuple(...chosen.map((type) => fc.record({ type: fc.constant(type), store: oneOf(storeNames) }))),
      ),
  });
}

function configChanges(configured, types) {
  const [type, store] = [oneOf(configured), oneOf(Object.keys(stores))];
  const withProvider = (kind, fields) => fc.record({ kind: fc.constant(kind), type, ...fields });
  return fc.oneof(
    fc.record({ kind: fc.constant('drop-unused-managers') }),
    { arbitrary: withProvider('store', { store }), weight: 4 },
    fc.record({ kind: fc.constant('authenticator') }),
    withProvider('add', { type: oneOf(types), store }),
    withProvider('hardware', { hardware: oneOf([1, 2]) }),
    withProvider('rename', {}),
    withProvider('remove', {}),
  );
}

function applyChange(settings, { kind, type, store, hardware }) {
  const { authenticator, providers } = settings;
  const changed = (fields) => providers.map((one) => (one.type === type ? { ...one, ...fields } : one));
  const others = providers.filter((one) => one.type !== type);
  const mayAdd = type === 'MbedCrypto' || others.length === providers.length;
  const changes = {
    authenticator: { authenticator: Object.keys(authenticators).find((name) => name !== authenticator) },
    'drop-unused-managers': { unusedManagers: [] },
    store: { providers: changed({ store }) },
    add: mayAdd && { providers: [...providers, { type, store, name: `added-${providers.length}` }] },
    hardware: { providers: changed({ hardware }) },
    rename: { providers: changed({ name: `renamed-${type}` }) },
    remove: others.length > 0 && { providers: others },
  };
  return { ...settings, ...changes[kind] };
}

/** Mostly where a provider of the old or the new config looks. */
function mappings(types, settings, changes) {
  const providers = [...settings.providers, ...changes.reduce(applyChange, settings).providers];
  return oneOf(providers).chain((provider) =>
    fc.record({
      type: mostly(provider.type, oneOf(types), 8),
      store: mostly(provider.store, oneOf(Object.keys(stores))),
      authenticator: mostly(settings.authenticator, oneOf(Object.keys(authenticators))),
      providerName: mostly(undefined, fc.constant('earlier-name')),
      application: oneOf([ownUid, ...applications]),
      name: oneOf(keyNames),
      key: oneOf(keyNumbers),
    }),
  );
}

/** `types` are the provider types to use. */
export function devices(types) {
  return oneOf(['0.6.0', '0.8.1', '1.5.0']).chain((from) =>
    configs(types, from === '1.5.0' ? Object.keys(stores) : ['disk', 'spare']).chain((settings) =>
      fc
        .array(
          configChanges(
            settings.providers.map(({ type }) => type),
            types,
          ),
          { maxLength: 3 },
        )
        .chain((changes) =>
          fc.record({
            from: fc.constant(from),
            settings: fc.constant(settings),
            changes: fc.constant(changes),
            mappings: fc.uniqueArray(mappings(types, settings, changes), {
              minLength: 1,
              maxLength: 5,
              selector: ({ store, application, name, type }) =>
                `${store} ${application} ${name} ${store === 'db' ? '' : type}`,
            }),
            missingKeyFile: mostly(undefined, oneOf(keyNumbers), 8),
          }),
        ),
    ),
  );
}

function toToml({ authenticator, unusedManagers, providers }, hardware) {
  const managers = new Set([...unusedManagers, ...providers.map(({ store }) => store)]);
  const provider = providers.map(({ type, store, name, hardware: index = 0 }) => ({
    ...hardware[type]?.settings.at(Math.min(index, hardware[type].settings.length - 1)),
    provider_type: type,
    key_info_manager: store,
    name,
  }));
  const key_manager = [...managers].map((name) => ({ name, ...stores[name] }));
  return stringify(config({ authenticator: { auth_type: authenticator }, key_manager, provider }));
}

/** Writes a generated device's files: config.toml for the old release, and new.toml for the new one. */
export function buildDevice({ from, settings, changes, mappings, missingKeyFile }, hardware) {
  const device = new Device()
    .write('config.toml', toToml(settings, hardware))
    .write('new.toml', toToml(changes.reduce(applyChange, settings), hardware))
    .write('mappings/notes', '')
    .write('spare/notes', '');
  const usesDatabase = [...settings.providers, ...mappings].some(({ store }) => store === 'db');
  if (usesDatabase) device.sql(`PRAGMA synchronous = OFF; ${schema}`);
  for (const { type, store, authenticator, providerName, application, name, key } of mappings) {
    const stored =
      type === 'MbedCrypto' ? { id: u32(key + 2), attributes: attributes() } : hardware[type].keys[key];
    if (type === 'MbedCrypto' && key !== missingKeyFile)
      device.write(
        keyFileName(key + 2),
        keyFile({ ...(from === '0.6.0' && oldFormat), key: mbedSecret(key) }),
      );
    if (store === 'db') {
      const owner = [authenticators[authenticator], application, name];
      const provider = [providerUuids[type], providerName ?? defaultNames[type]];
      const values = [...owner, ...provider, stored.id, stored.attributes];
      device.sql('INSERT INTO key_mapping VALUES (?, ?, ?, ?, ?, ?, 1, ?, 1)', values);
    } else {
      const id = type === 'Pkcs11' && from === '0.6.0' ? stored.id.toReversed() : stored.id;
      const options = { application, store: stores[store].store_path, attributes: stored.attributes };
      device.map(name, providerNumbers[type], id, options);
    }
  }
  return device;
}

/** CI runs a small sample with a fixed seed. The nightly sets both variables. */
export function sampleSettings(usualCount, factor = 1) {
  const { KIM_GENERATED_DEVICES: count, KIM_GENERATED_SEED: seed } = process.env;
  return { numRuns: count ? Number(count) * factor : usualCount, seed: Number(seed ?? 1), unbiased: true };
}
