// Each row is what the check predicts and, in the live tests, what the real release does.
import { spawnSync } from 'node:child_process';
import { makeSoftToken, startSoftTpm } from '@parsec-conformance/targets';
import { stringify } from 'smol-toml';
import { describe, expect, onTestFinished, test } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { buildService } from '../../targets/src/services/build.js';
import { serviceRelease } from '../../targets/src/services/releases.js';
import { checkUpgrade } from '../src/index.js';
import { codesOf, config, cryptoAuthLib, Device, mbed, pkcs11, tpm } from './device.js';
import { start } from './real-service.js';
import { badSockets, pinRows, settingCodes } from './scenarios/settings.js';

const deviceWith = (provider) => new Device({ provider: [mbed, provider] }).key('k');
const check = (device, options = {}) =>
  checkUpgrade({ configPath: device.configPath, from: '1.5.0', to: '1.5.0', ...options });
const skipped = { skip_if_no_tpm: true };

// [settings, whether 1.5.0 starts]
const tpmRows = [
  [{}, true],
  [{ tcti: 'device:/nonexistent/tpm', ...skipped }, true],
  ...[
    '/nonexistent/tpm',
    '',
    'Device:/nonexistent/tpm',
    'cmd:false',
    'mssim:port=65536',
    'swtpm:host=,port=x',
    'tabrmd:bus_type=user',
    'tabrmd:bus_name=a',
  ].map((tcti) => [{ tcti, ...skipped }, false]),
  [{ owner_hierarchy_auth: 'hex:' }, true],
  [{ owner_hierarchy_auth: 'str:' }, true],
  [{ owner_hierarchy_auth: 'hex:0' }, false],
  [{ endorsement_hierarchy_auth: 'hex:zz' }, false],
  [{ endorsement_hierarchy_auth: 'a'.repeat(65) }, false],
];
const pkcs11Rows = [
  [{}, true],
  [{ library_path: '' }, false],
  [{ serial_number: '0123456789abcdef0' }, false],
  [{ user_pin: 'hex:31323334353' }, false],
  [{ user_pin: 'hex:ff3233343536' }, false],
];

test.for([
  ...tpmRows.map(([settings, starts]) => [settings, starts, tpm]),
  ...pkcs11Rows.map(([settings, starts]) => [settings, starts, pkcs11]),
  [{ tcti: 'mssim:host=::1,port=+2321,other' }, true, tpm],
  [{ serial_number: ' 0123456789abcdef ' }, true, pkcs11],
  [{}, true, cryptoAuthLib],
  [{ bus: undefined }, false, cryptoAuthLib],
  [{ iface_type: 'spi' }, false, cryptoAuthLib],
  [{ device_type: 'ATECC608A' }, false, cryptoAuthLib],
])('%j starts: %s', async ([settings, starts, provider]) => {
  const prediction = await check(deviceWith({ ...provider, ...settings }));
  expect([prediction.starts, codesOf(prediction.findings)]).toEqual([
    starts,
    starts ? [] : ['provider-setting-invalid'],
  ]);
});

test.for(pinRows)('a token with the PIN %s, given as %s and then %s', async ([, before, after, starts]) => {
  const device = deviceWith({ ...pkcs11, user_pin: before });
  device.write('new.toml', stringify(config({ provider: [mbed, { ...pkcs11, user_pin: after }] })));
  const prediction = await check(device, { from: '1.0.0', newConfigPath: device.path('new.toml') });
  expect([prediction.starts, codesOf(prediction.findings)]).toEqual([
    starts,
    starts ? [] : [settingCodes.pinRows],
  ]);
  expect(JSON.stringify(prediction.findings.map(({ message }) => message))).not.toMatch(/1234|3132/);
});

test.for([
  ['1.1.0-rc1', '1.5.0', []],
  ['0.8.1', '1.0.0', []],
  ['1.5.0', '1.0.0', ['fatal']],
  [undefined, '1.5.0', ['risk']],
])('a PIN with a prefix, from %s to %s', async ([from, to, severities]) => {
  const { findings } = await check(deviceWith({ ...pkcs11, user_pin: 'str:1234' }), { from, to });
  expect(findings.map(({ severity }) => severity)).toEqual(severities);
});

test('another PIN altogether is a risk', async () => {
  const device = deviceWith(pkcs11);
  device.write('new.toml', stringify(config({ provider: [mbed, { ...pkcs11, user_pin: 'other' }] })));
  const { findings } = await check(device, { newConfigPath: device.path('new.toml') });
  expect(findings).toMatchObject([{ severity: 'risk', code: 'pkcs11-pin-changed' }]);
});

const listeningOn = (socket_path) => new Device({ listener: { ...config().listener, socket_path } }).key('k');

test.for([
  ...badSockets.map((path) => [path, false]),
  ['s'.repeat(107), true],
  ['/run/absent/parsec.sock', true],
])('with the socket %j, the service starts: %s', async ([path, starts]) => {
  const prediction = await check(listeningOn(path));
  expect([prediction.starts, codesOf(prediction.findings)]).toEqual([
    starts,
    starts ? [] : [settingCodes.badSockets],
  ]);
});

describe.skipIf(skipsLiveTests() || lacks('softhsm2-util', 'swtpm'))(
  'real releases',
  { timeout: coldBuildMs },
  () => {
    async function startsWith(version, provider, env = {}) {
      const device = deviceWith({ ...provider, key_info_manager: 'store' });
      const running = await start(version, device.configPath, device.folder, env);
      await running?.stop();
      return running !== undefined;
    }

    test('TPM settings', async () => {
      const softTpm = await startSoftTpm(testFolder());
      onTestFinished(() => softTpm.stop());
      const observed = [];
      for (const [settings] of tpmRows) {
        observed.push([settings, await startsWith('1.5.0', { ...softTpm.provider, ...settings })]);
        await softTpm.flush();
      }
      expect(observed).toEqual(tpmRows);
    });

    test.for(pkcs11Rows)('PKCS11 with %j', async ([settings, starts]) => {
      const { provider, env } = await makeSoftToken(testFolder());
      expect(await startsWith('1.5.0', { ...provider, ...settings }, env)).toBe(starts);
    });

    test.for(pinRows)(
      'a token with the PIN %s, given as %s and then %s',
      async ([pin, before, after, starts]) => {
        const { provider, env } = await makeSoftToken(testFolder());
        const made = spawnSync(
          'softhsm2-util',
          ['--init-token', '--free', '--label', 'b', '--pin', pin, '--so-pin', pin],
          {
            env: { ...process.env, ...env },
          },
        );
        const token = { ...provider, slot_number: Number(/to slot (\d+)/.exec(made.stdout)[1]) };
        expect([
          await startsWith('0.8.1', { ...token, user_pin: before }, env),
          await startsWith('1.5.0', { ...token, user_pin: after }, env),
        ]).toEqual([true, starts]);
      },
    );

    // The helper that starts a service would replace the socket's path.
    test.for(badSockets)('the socket %j', async (path) => {
      const { bin } = await buildService(serviceRelease('1.5.0'), {});
      const { status, stderr } = spawnSync(bin, [], {
        cwd: listeningOn(path).folder,
        timeout: 60_000,
        encoding: 'utf8',
      });
      expect([status, stderr]).toEqual([
        1,
        expect.stringMatching(path === '' ? /No such file/ : /Failed to bind/),
      ]);
    });
  },
);
