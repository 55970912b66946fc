import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { chooseUnit } from '../src/device/choose-unit.js';
import { describeSettings } from '../src/device/describe-settings.js';
import { DeviceFiles } from '../src/device/device-files.js';
import { withDevice } from '../src/device/with-device.js';
import { checkUpgrade, inspectStore } from '../src/index.js';
import { codesOf, Device, fatesOf, keyFileName, schema } from './device.js';
import { adminUnit, execStart, PackagedDevice, service, vendorUnit } from './packaged-device.js';

const resolved = (device, options = {}) =>
  withDevice({ root: device.folder, ...options }, async (found) => found);
const described = async (device, options?) =>
  describeSettings((await resolved(device, options)).settings).map((line) =>
    line.replaceAll(device.folder, ''),
  );
const check = (device, options = {}) =>
  checkUpgrade({ root: device.folder, from: '1.3.0', to: '1.5.0', ...options });

test('a device packaged as on openSUSE and Yocto needs no flags', async () => {
  const device = new PackagedDevice().unit();
  expect(await check(device)).toMatchObject({ ok: true, keys: [{ fate: 'loads' }] });
  expect(await described(device)).toEqual([
    `Config: /etc/parsec/config.toml (from ExecStart= at /${vendorUnit}:4)`,
    `Working directory: /var/lib/parsec (from WorkingDirectory= at /${vendorUnit}:3)`,
    `User: parsec, uid 990 (from User= at /${vendorUnit}:2)`,
  ]);
});

test("upstream's user unit runs as the account that has it", async () => {
  const device = new PackagedDevice({ workdir: 'home/parsec' }).write(
    'home/parsec/.config/systemd/user/parsec.service',
    service('WorkingDirectory=%h', execStart),
  );
  expect(await check(device)).toMatchObject({ ok: true, keys: [{ fate: 'loads' }] });
  expect((await resolved(device)).user).toMatchObject({ uid: 990, gids: [980, 59] });
});

test('a system unit without User= runs as root, which the config must allow', async () => {
  expect(codesOf((await check(new PackagedDevice().unit('User='))).findings)).toEqual(['root-refused']);
});

test.for([
  [{}, true],
  [{ configPath: '/etc/parsec/config.toml.rpmsave' }, true],
  [{ configPath: '/backup/config.toml', newConfigPath: '/etc/parsec/config.toml' }, true],
  [{ configPath: '/backup/config.toml', unit: 'parsec' }, true],
  [{ configPath: '/backup/config.toml' }, false],
])("without --root and with %j, this machine's unit applies: %s", ([options, applies]) => {
  const files = new DeviceFiles(new PackagedDevice().unit().folder);
  expect('unknown' in chooseUnit({ options, files })).toBe(!applies);
});

test('flags win over the unit', async () => {
  const device = new PackagedDevice().unit().write('opt/other.toml', '');
  expect(await described(device, { configPath: '/opt/other.toml', workdir: '/opt', serviceUid: 7 })).toEqual([
    'Config: /opt/other.toml (from --config)',
    'Working directory: /opt (from --workdir)',
    'User: uid 7 (from --service-uid)',
  ]);
});

test.for([
  ['no unit', (device) => device, 'there is no parsec.service'],
  ['a masked unit', (device) => device.unit().link(adminUnit, '/dev/null'), 'parsec.service is masked'],
  ['an empty unit', (device) => device.unit().write(adminUnit, ''), 'parsec.service is masked'],
])('with %s, the working directory is unknown and the likely one is named', async ([, prepare, reason]) => {
  const device = prepare(new PackagedDevice());
  const prediction = await check(device);
  expect([prediction.ok, fatesOf(prediction)]).toEqual([false, { k: 'unknown' }]);
  expect(prediction.findings.find(({ code }) => code === 'workdir-unknown')).toMatchObject({
    message: expect.stringContaining(reason),
    remedy: expect.stringContaining('--workdir /var/lib/parsec.'),
  });
  expect(await check(device, { workdir: '/var/lib/parsec' })).toMatchObject({ ok: true });
});

test.for([
  [{ unit: 'other' }, 'There is no systemd unit other.service'],
  [{ unit: '../x' }, 'is not the name of a systemd unit'],
  [{}, 'from WorkingDirectory= at'],
])('%j is refused with its cause', async ([options, cause]) => {
  await expect(resolved(new PackagedDevice().unit('WorkingDirectory=/absent'), options)).rejects.toThrow(
    cause,
  );
});

test.for([
  [['ProtectHome=true', 'ProtectSystem=full'], []],
  [['ProtectHome=true', 'WorkingDirectory=/home/parsec'], ['warning unit-sandbox']],
  [['ProtectSystem=strict'], ['warning unit-sandbox']],
  [['ProtectSystem=strict', 'StateDirectory=parsec'], []],
  [['BindPaths=/data:/var/lib/parsec'], ['risk unit-unsupported']],
  [['BindPaths=/var/lib/parsec:/data'], []],
  [['RootDirectory=/srv/jail'], ['risk unit-unsupported']],
])('the sandbox %j', async ([lines, expected]) => {
  const { findings } = await resolved(new PackagedDevice({ workdir: 'home/parsec' }).unit(...lines));
  expect(findings.map(({ severity, code }) => `${severity} ${code}`)).toEqual(expected);
});

test.for(['var/lib/parsec/mappings/YXBw', `var/lib/parsec/${keyFileName(2)}`, 'etc/parsec/config.toml'])(
  'an absolute link at %s means the device, not this machine',
  async (path) => {
    const device = new PackagedDevice().unit();
    renameSync(device.path(path), device.path('moved'));
    expect(fatesOf(await check(device.link(path, '/moved')))).toEqual({ k: 'loads' });
  },
);

test('a link in a copied store does not reach the files of this machine', async () => {
  const outside = new Device().key('outside', { application: 'other' });
  const device = new PackagedDevice()
    .unit()
    .link('var/lib/parsec/mappings/b3RoZXI=', outside.path('mappings/b3RoZXI='));
  expect(fatesOf(await check(device))).toEqual({ k: 'loads' });
});

test.for([
  [[], 'risk'],
  [['srv/parsec/notes'], undefined],
  [['etc/systemd/system/parsec.socket'], undefined],
])("a socket's folder in a copy that has %j", async ([paths, severity]) => {
  const listener = { listener_type: 'DomainSocket', timeout: 1, socket_path: '/srv/parsec/parsec.sock' };
  const device = new PackagedDevice({ listener }).unit();
  for (const path of paths) device.write(path, '[Socket]');
  expect((await check(device)).findings.find(({ code }) => code === 'socket-unusable')?.severity).toBe(
    severity,
  );
});

test('inspect finds the one store below a folder, and names several', async () => {
  const device = new PackagedDevice();
  for (const folder of [device.folder, device.path('var/lib/parsec')]) {
    expect(await inspectStore(folder)).toMatchObject({
      path: device.path('var/lib/parsec/mappings'),
      keys: [{ name: 'k' }],
      ignored: [],
    });
  }
  await expect(inspectStore(device.sql(schema).folder)).rejects.toThrow(
    /has 2 below it: .*sqlite3, .*mappings\.$/,
  );
});

test('inspect does not take a database three folders down for a mapping', async () => {
  const device = new Device().row('k').write('kim-mappings/sqlite/notes', '');
  renameSync(device.path('mappings.sqlite3'), device.path('kim-mappings/sqlite/keys'));
  expect(await inspectStore(device.folder)).toMatchObject({
    type: 'SQLite',
    keys: [{ name: 'k' }],
    problems: [],
  });
});
