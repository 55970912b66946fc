import { generateKeyPairSync } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import sqlite from 'node-sqlite3-wasm';
import { ParsecClient } from 'parsec-conformance/client';
import { prepareService, ServiceExitedError, serviceVersions } from 'parsec-conformance/targets';
import { parse } from 'smol-toml';
import { describe, expect, onTestFinished, test } from 'vitest';
import { coldBuildMs, skipsLiveTests } from '../../../test/helpers/needs.js';
import { checkUpgrade, migrateStore } from '../src/index.js';
import { attributes, Device, keyFile, u32 } from './device.js';
import { stage, trials } from './scenarios/index.js';
import { cipherKey } from './scenarios/mbed-crypto.js';

// CI builds the releases from 0.8.1 on. Asking for live tests by name gets the older ones too.
const versions = process.env.PARSEC_CONFORMANCE_LIVE
  ? serviceVersions
  : serviceVersions.slice(serviceVersions.indexOf('0.8.1'));
const services = new Map();

/** Gives nothing if the service exits before it listens. */
async function start(version, configPath, workdir) {
  if (!services.has(version)) services.set(version, prepareService(version));
  const config = parse(readFileSync(configPath, 'utf8'));
  try {
    const running = await (await services.get(version)).start({ config, workdir });
    onTestFinished(() => running.stop());
    return running;
  } catch (error) {
    if (error instanceof ServiceExitedError) return undefined;
    throw error;
  }
}

const connect = (running, application = 'app') =>
  ParsecClient.connect({ endpoint: `unix:${running.socketPath}`, application });

function isStored({ location }) {
  const [, path, row] = /^(.*) row (\d+)$/.exec(location) ?? [];
  if (row === undefined) return existsSync(location);
  const database = new sqlite.Database(path);
  try {
    database.exec('PRAGMA locking_mode = EXCLUSIVE');
    return database.get('SELECT 1 FROM key_mapping WHERE rowid = ?', Number(row)) !== null;
  } finally {
    database.close();
  }
}

async function observe(key, running) {
  if (!isStored(key)) return 'deleted';
  if (running === undefined) return 'blocked';
  const client = await connect(running, key.application);
  const listed = (await client.listKeys()).find(({ name }) => name === key.name);
  if (listed === undefined) return 'hidden';
  const use = listed.attributes.usage.includes('SIGN_HASH')
    ? client.signHash(key.name, { name: 'ECDSA', hash: 'SHA_256' }, Buffer.alloc(32, 1))
    : client.exportKey(key.name);
  return use.then(
    () => 'loads',
    () => 'unusable',
  );
}

describe.skipIf(skipsLiveTests())('real releases', { timeout: coldBuildMs }, () => {
  test.for(trials.filter(({ real, to }) => real && versions.includes(to)))(
    '$title, on $to',
    async (trial) => {
      const { device, options } = stage(trial);
      const { keys } = await checkUpgrade(options);
      const running = await start(trial.to, options.newConfigPath ?? options.configPath, device.folder);
      const fates = {};
      for (const key of keys) fates[key.name] = await observe(key, running);
      expect({ starts: running !== undefined, fates }).toEqual({ starts: trial.starts, fates: trial.fates });
    },
  );

  async function migrated(device, options) {
    const out = device.path('new');
    expect(
      (await migrateStore({ configPath: device.configPath, to: '1.5.0', out, ...options })).refusals,
    ).toEqual([]);
    return connect(await start('1.5.0', `${out}/config.toml`, out));
  }

  test('a repaired cipher key no longer stops 1.5.0, and is the same key', async () => {
    const client = await migrated(new Device().key('k', cipherKey), {
      from: '1.4.1',
      repairCipherKeys: true,
    });
    expect((await client.listKeys())[0].attributes.algorithm).toEqual({ name: 'CTR' });
    expect(Buffer.from(await client.exportKey('k'))).toEqual(cipherKey.file.key);
  });

  test('a Curve25519 key in the old format keeps its public key', async () => {
    const { d, x } = generateKeyPairSync('x25519').privateKey.export({ format: 'jwk' });
    const file = keyFile({
      type: 0x7141,
      bits: 0,
      usage: 0x1000,
      algorithm: 0x30200000,
      key: Buffer.from(d, 'base64url').reverse(),
    });
    const device = new Device().key('k', {
      file,
      attributes: attributes({ type: [10, 8], bits: 255, flags: '0000000001', algorithm: u32(7, 0, 1) }),
    });
    const client = await migrated(device, { from: '0.6.0' });
    expect(Buffer.from(await client.exportPublicKey('k')).toString('base64url')).toBe(x);
  });
});
