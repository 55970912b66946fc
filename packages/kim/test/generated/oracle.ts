// Answers every request that a client could make, straight from a device's files. It shares no code with the product,
// and real-generated-devices.test.ts checks its answers against real services.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { parse } from 'smol-toml';
import { base64, keyFileName, uuids } from '../device.js';
import { applications, keyNames, keyNumbers, mbedSecret, providerNumbers } from './devices.js';

function lookUpOnDisk(store, { application, provider, name }) {
  const path = join(store, base64(application), String(provider), base64(name));
  if (!existsSync(path)) return undefined;
  const file = readFileSync(path);
  const end = 8 + file.readUInt32LE(0);
  return { id: file.subarray(8, end), policy: file.subarray(end) };
}

function readRows(path) {
  if (!existsSync(path)) return [];
  const database = new sqlite.Database(path, { readOnly: true });
  try {
    return database.all('SELECT * FROM key_mapping');
  } finally {
    database.close();
  }
}

function lookUpRow(rows, { authenticator, application, provider, name }) {
  const row = rows.find(
    (one) =>
      one.authenticator_id === (authenticator === 'Direct' ? 1 : 3) &&
      one.application_name === application &&
      one.key_name === name &&
      one.provider_uuid === [uuids.mbed, uuids.pkcs11, uuids.tpm][provider - 1],
  );
  return row && { id: Buffer.from(row.key_id), policy: Buffer.from(row.key_attributes) };
}

/** The number of the generated key that an id leads to, or -1. */
function findKey(provider, id, { workdir, version, hardware }) {
  if (provider.provider_type === 'MbedCrypto') {
    const path = join(workdir, keyFileName(id.readUInt32LE(0)));
    return existsSync(path)
      ? keyNumbers.findIndex((key) => mbedSecret(key).equals(readFileSync(path).subarray(52)))
      : -1;
  }
  const { settings, keys } = hardware[provider.provider_type];
  if (['library_path', 'slot_number', 'tcti'].some((key) => provider[key] !== settings[0][key])) return -1;
  const sought = provider.provider_type === 'Pkcs11' && version === '0.6.0' ? id.toReversed() : id;
  return keys.findIndex((key) => key.id.equals(sought));
}

export const requestLabel = ({ authenticator, application, provider, name }) =>
  `${authenticator} ${application}/${provider}/${name}`;

/** By request, the key that it gets, its policy, and the path of its store. */
export function whoReachesWhat(configPath, context, names = keyNames) {
  const document = parse(readFileSync(configPath, 'utf8'));
  const authenticator = document.authenticator.auth_type;
  const clients = applications.filter((name) => authenticator === 'Direct' || /^\d+$/.test(name));
  const reached = {};
  for (const [type, number] of Object.entries(providerNumbers)) {
    const provider = document.provider.findLast(({ provider_type }) => provider_type === type);
    if (provider === undefined) continue;
    const manager = document.key_manager.find(({ name }) => name === provider.key_info_manager);
    const store = manager.store_path ?? manager.sqlite_db_path;
    const path = join(context.workdir, store);
    const rows = manager.manager_type === 'SQLite' && readRows(path);
    for (const application of clients) {
      for (const name of names) {
        const request = { authenticator, application, provider: number, name };
        const found = rows ? lookUpRow(rows, request) : lookUpOnDisk(path, request);
        const key = found ? findKey(provider, found.id, context) : -1;
        if (key >= 0)
          reached[requestLabel(request)] = {
            key: `${type} ${key}`,
            policy: found.policy.toString('hex'),
            store,
          };
      }
    }
  }
  return reached;
}

export const withoutStores = (reached) =>
  Object.fromEntries(Object.entries(reached).map(([request, { key, policy }]) => [request, { key, policy }]));

/** What a migration has to keep: what the old config reaches, and what the new one reaches in stores of its own. */
export function reachedBeforeMigration(device, from, hardware) {
  const context = { workdir: device.folder, hardware };
  const oldText = readFileSync(device.configPath, 'utf8');
  const underNewConfig = Object.entries(
    whoReachesWhat(device.path('new.toml'), { ...context, version: '1.5.0' }),
  );
  return [
    whoReachesWhat(device.configPath, { ...context, version: from }),
    Object.fromEntries(underNewConfig.filter(([, { store }]) => !oldText.includes(`"${store}"`))),
  ];
}
