// Generated devices under real services, with Mbed Crypto and SoftHSM: before the upgrade, after it, and migrated.
import { createECDH } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { ParsecClient, Provider, ServiceError } from 'parsec-node-client';
import { makeSoftToken } from '@parsec-conformance/targets';
import { parse } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { checkUpgrade } from '../src/index.js';
import { base64, Device } from './device.js';
import {
  applications,
  buildDevice,
  devices,
  keyNames,
  keyNumbers,
  mbedSecret,
  ownUid,
  sampleSettings,
} from './generated/devices.js';
import { reachedBeforeMigration, requestLabel, whoReachesWhat } from './generated/oracle.js';
import { tryMigration } from './generated/try-migration.js';
import { connect, start } from './real-service.js';

const settings = sampleSettings(12);
const asHex = (bytes) => Buffer.from(bytes).toString('hex');

/** Has 1.5.0 make keys on one token, and leaves another empty. `labels` names every key by its public half. */
async function makeHardware() {
  const folder = testFolder();
  const tokens = [await makeSoftToken(folder), await makeSoftToken(folder)];
  const { env, provider } = tokens[0];
  const device = new Device({ provider: [{ ...provider, key_info_manager: 'store' }] });
  const running = await start('1.5.0', device.configPath, device.folder, env);
  const client = await connect(running);
  const [keys, labels] = [[], new Map()];
  for (const key of keyNumbers) {
    const algorithm = { name: 'RSA_PKCS1V15_SIGN', hash: 'SHA_256' };
    await client.generateKey(`${key}`, { type: 'RSA_KEY_PAIR', bits: 1024, usage: ['SIGN_HASH'], algorithm });
    const file = readFileSync(device.path('mappings', base64('app'), '2', base64(`${key}`)));
    keys.push({ id: file.subarray(8, 12), attributes: file.subarray(12) });
    labels.set(asHex(await client.exportPublicKey(`${key}`)), `Pkcs11 ${key}`);
    const curve = createECDH('prime256v1');
    curve.setPrivateKey(mbedSecret(key));
    labels.set(curve.getPublicKey('hex'), `MbedCrypto ${key}`);
  }
  await running.stop();
  return { env, labels, Pkcs11: { settings: tokens.map((token) => token.provider), keys } };
}

/** Under peer credentials, we can be only our own uid. */
const canAskAs = (authenticator, application) => authenticator === 'Direct' || application === ownUid;
const authenticatorIn = (configPath) => parse(readFileSync(configPath, 'utf8')).authenticator.auth_type;

/** Starts a release on a copy, and makes every request that we can. Returns undefined if it does not start. */
async function askService(version, configPath, folder, { env, labels }) {
  const workdir = testFolder();
  cpSync(folder, workdir, { recursive: true });
  const running = await start(version, configPath, workdir, env);
  if (running === undefined) return undefined;
  const authenticator = authenticatorIn(configPath);
  const [reached, listed] = [{}, new Set()];
  for (const application of applications.filter((name) => canAskAs(authenticator, name))) {
    const identity =
      authenticator === 'Direct' ? { authenticator: 'direct', application } : { authenticator: 'unixPeer' };
    const client = await ParsecClient.connect({
      endpoint: `unix:${running.socketPath}`,
      provider: Provider.Core,
      ...identity,
    });
    for (const key of await client.listKeys())
      listed.add(requestLabel({ ...key, authenticator, application }));
    for (const provider of [Provider.MbedCrypto, Provider.Pkcs11]) {
      for (const name of keyNames) {
        const publicKey = await client.exportPublicKey(name, { provider }).catch((error) => {
          if (!(error instanceof ServiceError)) throw error;
        });
        if (publicKey)
          reached[requestLabel({ authenticator, application, provider, name })] = labels.get(
            asHex(publicKey),
          );
      }
    }
  }
  await running.stop();
  return { reached, listed };
}

/** The part of the oracle's answer that askService can confirm. */
const askable = (reached) =>
  Object.fromEntries(
    Object.entries(reached)
      .filter(([request]) => canAskAs(...request.split(/[ /]/)))
      .map(([request, { key }]) => [request, key]),
  );

async function expectUpgradeAsPredicted(device, options, hardware) {
  const { newConfigPath } = options;
  const prediction = await checkUpgrade(options);
  const upgraded = await askService('1.5.0', newConfigPath, device.folder, hardware);
  expect(upgraded !== undefined, 'whether 1.5.0 starts').toBe(prediction.starts);
  if (upgraded === undefined) return;
  const context = { workdir: device.folder, version: '1.5.0', hardware };
  expect(upgraded.reached).toEqual(askable(whoReachesWhat(newConfigPath, context)));

  const authenticator = authenticatorIn(newConfigPath);
  const withFate = (...fates) =>
    prediction.keys
      .filter(({ application, fate }) => canAskAs(authenticator, application) && fates.includes(fate))
      .map((key) => requestLabel({ ...key, authenticator }));
  const certain = prediction.ok ? withFate('loads', 'unknown') : withFate('loads');
  expect(Object.keys(upgraded.reached)).toEqual(expect.arrayContaining(certain));
  expect([...upgraded.listed]).toEqual(expect.arrayContaining(certain));
  expect(withFate('loads', 'unknown', 'unusable')).toEqual(expect.arrayContaining([...upgraded.listed]));
}

describe.skipIf(skipsLiveTests() || lacks('softhsm2-util'))('real releases', () => {
  test(
    'treat generated devices as predicted',
    { timeout: coldBuildMs + settings.numRuns * 10_000 },
    async () => {
      const hardware = await makeHardware();
      let migrated = 0;
      const property = fc.asyncProperty(devices(['MbedCrypto', 'Pkcs11']), async (generated) => {
        const { from } = generated;
        const device = buildDevice(generated, hardware);
        const { configPath, folder: workdir } = device;
        const options = { configPath, newConfigPath: device.path('new.toml'), workdir, from, to: '1.5.0' };
        const before = reachedBeforeMigration(device, from, hardware);
        expect((await askService(from, configPath, workdir, hardware)).reached).toEqual(askable(before[0]));
        await expectUpgradeAsPredicted(device, options, hardware);

        const out = `${testFolder()}/out`;
        if (!(await tryMigration({ ...options, out })).written) return;
        migrated++;
        const after = await askService('1.5.0', `${out}/config.toml`, out, hardware);
        expect(after.reached).toEqual(askable(Object.assign({}, ...before)));
        expect([...after.listed].sort()).toEqual(Object.keys(after.reached).sort());
      });
      // Shrinking would start hundreds of services. The failing device is printed as it is.
      await fc.assert(property, { ...settings, endOnFailure: true });
      expect(migrated).toBeGreaterThan(0);
    },
  );
});
