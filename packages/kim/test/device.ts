// Builds a service's files byte by byte, with none of the code under test.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { stringify } from 'smol-toml';
import { testFolder } from '../../../test/helpers/cli.js';

export const hex = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');
export const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);
export const u64 = (value) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
const sized = (bytes) => Buffer.concat([u64(bytes.length), bytes]);
export const base64 = (name) =>
  Buffer.from(name).toString('base64').replaceAll('+', '-').replaceAll('/', '_');

/** By default a P-256 pair that signs and verifies with ECDSA and SHA-256. */
export function attributes({
  lifetime = [1],
  type = [10, 1],
  bits = 256,
  flags = '0000011110',
  algorithm = u32(5, 3, 0, 6),
} = {}) {
  return Buffer.concat([
    u32(...lifetime),
    u32(...type),
    u64(bits),
    Buffer.from([...flags].map(Number)),
    algorithm,
  ]);
}

export const mapping = (id, attributeBytes = attributes()) => Buffer.concat([sized(id), attributeBytes]);

export function keyFile({
  type = 0x7112,
  bits = 256,
  usage = 0x3000,
  algorithm = 0x06000609,
  key = Buffer.alloc(32, 7),
} = {}) {
  const body = Buffer.concat([
    Buffer.from('PSA\0KEY\0'),
    u32(0, 1, type | (bits << 16), usage, algorithm, 0, key.length),
    key,
  ]);
  return Buffer.concat([Buffer.from('PSA\0ITS\0'), u32(body.length, 0), body]);
}

export const oldFormat = { bits: 0, usage: 0x0c00, algorithm: 0x10060009 };
export const keyFileName = (id) => `${id.toString(16).padStart(16, '0')}.psa_its`;

export const tpmSecret = Buffer.from('an auth value of thirty-two byte');
export const tpmLegacyId = (auth = tpmSecret) =>
  Buffer.concat([u64(1), u32(0x80000000, 0x40000001), sized(Buffer.alloc(90, 1)), sized(auth)]);
export const tpmId = Buffer.concat([
  Buffer.alloc(24),
  sized(tpmSecret),
  u32(1),
  ...[2, 3, 4].map((fill) => sized(Buffer.alloc(32, fill))),
]);
export const tpmRootId = sized(Buffer.alloc(34, 5));

export const uuids = {
  mbed: '1c1139dc-ad7c-47dc-ad6b-db6fdb466552',
  pkcs11: '30e39502-eba6-4d60-a4af-c518b7f5e38f',
  tpm: '1e4954a4-ff21-46d3-ab0c-661eeb667e1d',
};

const inStore = { key_info_manager: 'store' };
export const mbed = { provider_type: 'MbedCrypto', ...inStore };
export const pkcs11 = {
  provider_type: 'Pkcs11',
  ...inStore,
  library_path: '/lib/token.so',
  slot_number: 1,
  user_pin: 'pin-4711',
};
export const tpm = {
  provider_type: 'Tpm',
  ...inStore,
  tcti: 'device:/nonexistent/tpm',
  owner_hierarchy_auth: '',
};
export const trustedService = { provider_type: 'TrustedService', ...inStore };
export const cryptoAuthLib = {
  provider_type: 'CryptoAuthLib',
  ...inStore,
  device_type: 'atecc608a',
  iface_type: 'i2c',
  slave_address: 0xc0,
  bus: 1,
  baud: 400000,
  wake_delay: 1,
  rx_retries: 1,
};
export const onDisk = { name: 'store', manager_type: 'OnDisk', store_path: './mappings' };
export const inSqlite = { name: 'store', manager_type: 'SQLite', sqlite_db_path: './mappings.sqlite3' };

export const config = (changes = {}) => ({
  core_settings: { allow_root: true },
  listener: { listener_type: 'DomainSocket', timeout: 30000 },
  authenticator: { auth_type: 'Direct' },
  key_manager: [onDisk],
  provider: [mbed],
  ...changes,
});

export const schema = `
  CREATE TABLE IF NOT EXISTS kim_metadata (id TEXT NOT NULL, int_value INTEGER NOT NULL, PRIMARY KEY (id));
  INSERT OR IGNORE INTO kim_metadata VALUES ('schema_version', 1);
  CREATE TABLE IF NOT EXISTS key_mapping (authenticator_id INTEGER NOT NULL, application_name TEXT NOT NULL,
    key_name TEXT NOT NULL, provider_uuid TEXT NOT NULL, provider_name TEXT NOT NULL, key_id BLOB NOT NULL,
    key_id_version INTEGER NOT NULL, key_attributes BLOB NOT NULL, key_attributes_version INTEGER NOT NULL,
    PRIMARY KEY (authenticator_id, application_name, key_name));`;

/** A working directory that lasts for one test. Every method that adds to it returns it. */
export class Device {
  folder = testFolder();
  configPath = this.path('config.toml');
  #lastId = 1;

  constructor(changes = {}) {
    this.write('config.toml', stringify(config(changes)));
  }

  path(...parts) {
    return join(this.folder, ...parts);
  }

  write(path, content) {
    mkdirSync(dirname(this.path(path)), { recursive: true });
    writeFileSync(this.path(path), content);
    return this;
  }

  chmod(path, mode) {
    chmodSync(this.path(path), mode);
    return this;
  }

  /** Makes sure that the files are not root's, as they are when root runs the tests. */
  giveAway() {
    if (process.geteuid() === 0) execFileSync('chown', ['-R', '4711:4711', this.folder]);
    return this;
  }

  map(name, provider, id, { application = 'app', store = 'mappings', attributes: attributeBytes } = {}) {
    return this.write(
      join(store, base64(application), String(provider), base64(name)),
      mapping(id, attributeBytes),
    );
  }

  /** An Mbed Crypto key with the next id. `file` is its key file's settings, or its bytes. */
  key(name, { file = {}, ...options } = {}) {
    const id = ++this.#lastId;
    this.write(keyFileName(id), Buffer.isBuffer(file) ? file : keyFile(file));
    return this.map(name, 1, u32(id), options);
  }

  sql(statements, values?) {
    const database = new sqlite.Database(this.path('mappings.sqlite3'));
    try {
      if (values === undefined) database.exec(statements);
      else database.run(statements, values);
    } finally {
      database.close();
    }
    return this;
  }

  /** A SQLite row; without an `id`, of an Mbed Crypto key with its key file. */
  row(
    name,
    {
      authenticator = 1,
      application = 'app',
      uuid = uuids.mbed,
      providerName = 'mbed-crypto-provider',
      id,
    } = {},
  ) {
    if (id === undefined) this.write(keyFileName(++this.#lastId), keyFile());
    const values = [
      authenticator,
      application,
      name,
      uuid,
      providerName,
      id ?? u32(this.#lastId),
      attributes(),
    ];
    return this.sql(schema).sql('INSERT INTO key_mapping VALUES (?, ?, ?, ?, ?, ?, 1, ?, 1)', values);
  }
}

/** Every name, byte, mode, owner and time of change under a folder, as one hash. */
export function hashTree(path, hash = createHash('sha256')) {
  const stats = lstatSync(path);
  hash.update(JSON.stringify([path, stats.mode, stats.uid, stats.gid, stats.mtimeMs, stats.ctimeMs]));
  if (stats.isDirectory()) for (const name of readdirSync(path).sort()) hashTree(join(path, name), hash);
  else hash.update(stats.isSymbolicLink() ? readlinkSync(path) : readFileSync(path));
  return hash.copy().digest('hex');
}

export const fatesOf = (prediction) =>
  Object.fromEntries(prediction.keys.map(({ name, fate }) => [name, fate]));
export const codesOf = (findings) => [...new Set(findings.map(({ code }) => code))].sort();
