// Keys that real releases make, migrated, and used under the real 1.5.0.
import { createHash, createPublicKey, generateKeyPairSync, verify } from 'node:crypto';
import { Provider } from 'parsec-node-client';
import { makeSoftToken } from '@parsec-conformance/targets';
import { stringify } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { checkUpgrade, migrateStore } from '../src/index.js';
import { attributes, codesOf, config, Device, hashTree, keyFile, mbed, tpmLegacyId, u32 } from './device.js';
import { connect, start } from './real-service.js';
import { cipherKey, deterministicKey } from './scenarios/mbed-crypto.js';
import { softTokenChanges } from './scenarios/soft-token.js';

const message = Buffer.from('signed after the upgrade');
const digest = createHash('sha256').update(message).digest();
const pkcs1 = { name: 'RSA_PKCS1V15_SIGN', hash: 'SHA_256' };
const usage = ['SIGN_MESSAGE', 'VERIFY_MESSAGE', 'SIGN_HASH', 'VERIFY_HASH'];
const onToken = (token) => ({ ...token.provider, key_info_manager: 'store' });

/** Has a release make one RSA key called `tls` in each provider, and returns their public halves. */
async function makeKeys(version, device, token, providers) {
  const running = await start(version, device.configPath, device.folder, token.env);
  const client = await connect(running);
  const publicKeys = [];
  for (const provider of providers) {
    await client.generateKey(
      'tls',
      { type: 'RSA_KEY_PAIR', bits: 1024, usage, algorithm: pkcs1 },
      { provider },
    );
    const key = Buffer.from(await client.exportPublicKey('tls', { provider }));
    publicKeys.push(createPublicKey({ key, format: 'der', type: 'pkcs1' }));
  }
  await running.stop();
  return publicKeys;
}

async function migrated(device, options) {
  const out = device.path('new');
  const { refusals } = await migrateStore({ configPath: device.configPath, to: '1.5.0', out, ...options });
  expect(refusals).toEqual([]);
  return connect(await start('1.5.0', `${out}/config.toml`, out));
}

describe.skipIf(skipsLiveTests() || lacks('softhsm2-util'))('real releases', { timeout: coldBuildMs }, () => {
  test('Mbed Crypto and PKCS11 keys of 0.6.0 sign under 1.5.0, at its first start and its second', async () => {
    const token = await makeSoftToken(testFolder());
    const device = new Device({ provider: [mbed, onToken(token)] });
    const [soft, hard] = await makeKeys('0.6.0', device, token, [Provider.MbedCrypto, Provider.Pkcs11]);
    const before = hashTree(device.folder);

    const out = `${testFolder()}/new`;
    const upgrade = ['--config', device.configPath, '--from', '0.6.0', '--to', '1.5.0'];
    const migration = await cli(['kim', 'migrate', ...upgrade, '--out', out, '--rename', 'app/2/tls=hsm']);
    expect(migration.exitCode, migration.stdout).toBe(0);

    for (const round of ['first', 'second']) {
      const running = await start('1.5.0', `${out}/config.toml`, out, token.env);
      const client = await connect(running);
      for (const [name, provider, publicKey] of [
        ['tls', Provider.MbedCrypto, soft],
        ['hsm', Provider.Pkcs11, hard],
      ]) {
        const signature = await client.signHash(name, pkcs1, digest, { provider });
        expect(verify('sha256', message, publicKey, signature), `${name}, ${round} start`).toBe(true);
      }
      await running.stop();
    }
    expect(hashTree(device.folder)).toBe(before);
  });

  test.for(softTokenChanges)('after $code, 1.5.0 cannot sign', async ({ code, listed, providers }) => {
    const tokens = testFolder();
    const [own, other] = [await makeSoftToken(tokens), await makeSoftToken(tokens)];
    const device = new Device({ provider: [onToken(own)] });
    await makeKeys('1.5.0', device, own, [Provider.Pkcs11]);
    const newConfigPath = device.path('new.toml');
    device.write('new.toml', stringify(config({ provider: providers(onToken(own), onToken(other)) })));

    const prediction = await checkUpgrade({
      configPath: device.configPath,
      newConfigPath,
      from: '1.5.0',
      to: '1.5.0',
    });
    expect([prediction.ok, codesOf(prediction.findings)]).toEqual([false, expect.arrayContaining([code])]);
    const first = await start('1.5.0', newConfigPath, device.folder, own.env);
    await first?.stop();
    expect([first !== undefined, prediction.starts]).toEqual([listed !== undefined, listed !== undefined]);
    // A service that does not start has erased nothing, so the old config still lists the key.
    const configPath = first ? newConfigPath : device.configPath;
    const client = await connect(await start('1.5.0', configPath, device.folder, own.env));
    expect(await client.listKeys()).toHaveLength(listed ?? 1);
    if (first) await expect(client.signHash('tls', pkcs1, digest)).rejects.toThrow('DoesNotExist');
  });

  test("in one database, a TPM mapping's owner gets the Mbed Crypto key that its id starts with", async () => {
    const device = new Device()
      .key('soft')
      .map('k', 3, tpmLegacyId().fill(2, 0, 1), { application: 'other' });
    const out = device.path('new');
    const options = { configPath: device.configPath, from: '0.7.2', to: '1.5.0', out };
    expect(codesOf((await migrateStore(options)).refusals)).toEqual(['key-owner-gained']);
    await migrateStore({ ...options, accept: ['owner:other/3/k'] });
    const running = await start('1.5.0', `${out}/config.toml`, out);
    const [owner, other] = [await connect(running), await connect(running, 'other')];
    expect(await other.exportPublicKey('k')).toEqual(await owner.exportPublicKey('soft'));
  });

  test('a repaired cipher key no longer stops 1.5.0, and is the same key', async () => {
    const client = await migrated(new Device().key('k', cipherKey), {
      from: '1.4.1',
      repairCipherKeys: true,
    });
    expect((await client.listKeys())[0].attributes.algorithm).toEqual({ name: 'CTR' });
    expect(Buffer.from(await client.exportKey('k'))).toEqual(cipherKey.file.key);
  });

  test('a repaired deterministic key signs with the algorithm that it is listed with', async () => {
    const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const file = {
      ...deterministicKey.file,
      key: Buffer.from(privateKey.export({ format: 'jwk' }).d, 'base64url'),
    };
    const device = new Device().key('k', { ...deterministicKey, file });
    const client = await migrated(device, { from: '0.8.1', repairDeterministicKeys: true });
    const signature = await client.signHash('k', (await client.listKeys())[0].attributes.algorithm, digest);
    expect(verify('sha256', message, { key: publicKey, dsaEncoding: 'ieee-p1363' }, signature)).toBe(true);
  });

  test('a Curve25519 key in the old format keeps its public key', async () => {
    const { d, x } = generateKeyPairSync('x25519').privateKey.export({ format: 'jwk' });
    const key = Buffer.from(d, 'base64url').reverse();
    const device = new Device().key('k', {
      file: keyFile({ type: 0x7141, bits: 0, usage: 0x1000, algorithm: 0x30200000, key }),
      attributes: attributes({ type: [10, 8], bits: 255, flags: '0000000001', algorithm: u32(7, 0, 1) }),
    });
    const client = await migrated(device, { from: '0.6.0' });
    expect(Buffer.from(await client.exportPublicKey('k')).toString('base64url')).toBe(x);
  });
});
