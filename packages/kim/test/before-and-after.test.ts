// Upgrades as operators make them, on stores that real releases wrote.
import { cpSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { cli, repository, testFolder } from '../../../test/helpers/cli.js';
import { checkUpgrade, inspectStore, migrateStore, renderPrediction } from '../src/index.js';
import {
  base64,
  codesOf,
  config,
  Device,
  fatesOf,
  hex,
  inSqlite,
  keyFile,
  keyFileName,
  mbed,
  oldFormat,
  onDisk,
  pkcs11,
  tpm,
  tpmId,
  tpmLegacyId,
  u32,
  uuids,
} from './device.js';
import { leaveHotJournal, leaveWriteAheadLog } from './unfinished-writes.js';

const defaultDatabase = 'var/lib/parsec/kim-mappings/sqlite/sqlite-key-info-manager.sqlite3';
const peer = { authenticator: { auth_type: 'UnixPeerCredentials' } };
const defaultSqlite = { key_manager: [{ name: 'store', manager_type: 'SQLite' }] };

function recorded(store, changes = {}) {
  const device = new Device();
  cpSync(join(repository, 'fixtures/key-stores', store), device.folder, { recursive: true });
  return device.write('config.toml', stringify(config(changes)));
}

function optionsFor(device, newConfig?, from = '1.0.0') {
  const newConfigPath = newConfig && device.write('new.toml', stringify(config(newConfig))).path('new.toml');
  return { configPath: device.configPath, newConfigPath, workdir: device.folder, from, to: '1.5.0' };
}

const migrate = (options, flags = {}) =>
  migrateStore({ ...options, ...flags, out: join(testFolder(), 'new') });
const names = ({ keys }) => keys.map(({ application, name }) => `${application}/${name}`);

describe('a key that gains an owner', () => {
  const withDeadMapping = () => {
    const device = recorded('1.0.0/mbed-crypto-on-disk', {
      key_manager: [onDisk, { ...onDisk, name: 'old', store_path: './old' }],
    });
    return device.write(
      `old/${base64('retired')}/1/${base64('old-key')}`,
      readFileSync(device.path('mappings/YXBw/1', base64('rsa-sign'))),
    );
  };

  test('is refused until the dead mapping is left out, or that very change is accepted', async () => {
    const options = optionsFor(withDeadMapping(), {});
    const { refusals } = await migrate(options, { accept: ['owner:retired/1/other'] });
    expect(refusals).toMatchObject([{ code: 'key-owner-gained', change: 'owner:retired/1/old-key' }]);
    expect(refusals[0].message).toContain('the key "rsa-sign" of "app"');
    expect(names(await migrate(options, { leaveOut: ['retired/1/old-key'] }))).toHaveLength(4);
    expect(await migrate(options, { accept: ['owner:retired/1/old-key'] })).toMatchObject({ written: true });
  });

  test('is not accepted by renaming the application of the dead mapping', async () => {
    const device = new Device(peer).key('k', { application: '1000' }).map('stray', 1, u32(2));
    const { refusals } = await migrate(optionsFor(device), {
      renameApplication: [{ from: 'app', to: '1001' }],
    });
    expect(codesOf(refusals)).toEqual(['key-owner-gained']);
  });

  test("is refused if one database would hand another provider's id to Mbed Crypto", async () => {
    const sequenceTwo = tpmLegacyId().fill(2, 0, 1);
    const device = new Device({ provider: [mbed, tpm] })
      .key('soft')
      .map('k', 3, sequenceTwo, { application: 'other' });
    const { refusals } = await migrate(optionsFor(device, undefined, '0.7.2'));
    expect(refusals).toMatchObject([
      { change: 'owner:other/3/k', remedy: expect.stringContaining('a key manager of its own') },
    ]);
    const separate = {
      key_manager: [onDisk, { ...onDisk, name: 'tpm' }],
      provider: [mbed, { ...tpm, key_info_manager: 'tpm' }],
    };
    expect(names(await migrate(optionsFor(device, separate, '0.7.2')))).toEqual(['app/soft', 'other/k']);
  });

  test('a dead mapping whose store stays unused is carried over, and stays dead', async () => {
    const { configPath } = await migrate(optionsFor(withDeadMapping()));
    expect(fatesOf(await checkUpgrade({ configPath, to: '1.5.0' }))).toMatchObject({
      'old-key': 'hidden',
      'rsa-sign': 'loads',
    });
  });
});

test('a weaker authenticator needs its own flag, for check and migrate alike', async () => {
  const device = new Device(peer).key('k', { application: '1000' });
  optionsFor(device, {});
  const run = async (line) => {
    const upgrade = '--config config.toml --new-config new.toml --from 1.0.0 --to 1.5.0';
    return (await cli(['kim', ...`${line} ${upgrade}`.split(' ')], { cwd: device.folder })).exitCode;
  };
  const accept = '--accept authenticator:UnixPeerCredentials=Direct';
  expect(await run('check')).toBe(1);
  expect(
    await run(
      'migrate --out up --accept authenticator:Direct=UnixPeerCredentials --rename-application 1000=app',
    ),
  ).toBe(1);
  expect(await run(`check ${accept}`)).toBe(0);
  expect(await run(`migrate --out up ${accept}`)).toBe(0);
});

test.for([
  [{ library_path: '/lib/other.so' }, 'risk', 'token:/lib/other.so,slot=1'],
  [{ slot_number: 2 }, 'loss', 'token:/lib/token.so,slot=2'],
  [{ user_pin: undefined }, 'risk', 'no-pin:pkcs11-provider'],
])(
  'a PKCS11 provider that changes to %o fails until that is accepted',
  async ([setting, severity, change]) => {
    const device = recorded('0.8.1/pkcs11-on-disk', { provider: [pkcs11] });
    const options = optionsFor(device, { provider: [{ ...pkcs11, ...setting }] }, '0.8.1');
    const findings = [1, 2].map(() => ({ severity, change }));
    expect(await checkUpgrade(options)).toMatchObject({ ok: false, findings });
    expect(await migrate(options)).toMatchObject({ written: false, refusals: findings });
    expect(await checkUpgrade({ ...options, accept: [change] })).toMatchObject({ ok: true });
    expect(await migrate(options, { accept: [change] })).toMatchObject({ written: true });
  },
);

test('another library is a risk even if the serial number stays', async () => {
  const provider = { ...pkcs11, serial_number: '1' };
  const device = recorded('1.5.0/pkcs11-on-disk', { provider: [provider] });
  const options = optionsFor(device, { provider: [{ ...provider, library_path: '/lib/other.so' }] }, '1.5.0');
  expect((await checkUpgrade(options)).ok).toBe(false);
});

describe('existing damage', () => {
  const device = () => new Device(peer).key('lost').key('k', { application: '1000' });

  test('is reported as such, and the upgrade is not blamed', async () => {
    const prediction = await checkUpgrade({ ...optionsFor(device(), undefined, '1.4.1'), to: '1.4.1' });
    expect(prediction).toMatchObject({ ok: false, findings: [{ code: 'key-unreachable', existing: true }] });
    const text = renderPrediction(prediction);
    expect(text).toContain('"lost" of "app" is already hidden');
    expect(text).toContain(
      'Existing damage: 1.4.1 starts, and the upgrade adds none. 1 key is hidden and 1 key loads.',
    );
  });

  test('is kept apart from the same damage when the upgrade causes it', async () => {
    const spiffe = { authenticator: { auth_type: 'JwtSvid', workload_endpoint: 'unix:///nonexistent' } };
    const prediction = await checkUpgrade(optionsFor(device(), spiffe));
    expect(renderPrediction(prediction)).toMatch(
      /"k" of "1000" will be hidden.*Existing damage.*"lost".*Not safe/s,
    );
  });

  test('is not assumed of a release that was not named', async () => {
    const options = { ...optionsFor(new Device().key('k', { file: oldFormat })), from: undefined };
    expect((await checkUpgrade(options)).findings.map(({ existing }) => existing)).toEqual([undefined]);
  });
});

test('a missing store is no pass, although another store has keys', async () => {
  const second = {
    key_manager: [onDisk, { ...inSqlite, name: 'second' }],
    provider: [mbed, { ...tpm, key_info_manager: 'second' }],
  };
  const options = optionsFor(new Device(second).key('k'));
  expect(await checkUpgrade(options)).toMatchObject({ ok: false, findings: [{ code: 'store-missing' }] });
  await expect(migrate(options)).rejects.toThrow('There is no store at');
  const accept = ['empty-store:second'];
  expect([(await checkUpgrade({ ...options, accept })).ok, (await migrate(options, { accept })).ok]).toEqual([
    true,
    true,
  ]);
});

test('a database path that leads away from the default database hides its keys', async () => {
  const key_manager = [{ ...inSqlite, sqlite_db_path: '/var/lib/parsec/keys.sqlite3' }];
  const device = recorded('1.3.0/tpm-sqlite', { key_manager, provider: [tpm] }).write(defaultDatabase, '');
  renameSync(device.path('mappings.sqlite3'), device.path(defaultDatabase));
  const { ok, keys } = await checkUpgrade({ ...optionsFor(device), root: device.folder });
  expect([ok, keys.map(({ fate }) => fate)]).toEqual([false, ['hidden', 'hidden']]);
});

test('a good result takes a few lines, and --all adds the keys and the assumptions', async () => {
  const prediction = await checkUpgrade({
    ...optionsFor(recorded('1.0.0/mbed-crypto-on-disk')),
    features: ['all-providers', 'all-authenticators'],
  });
  expect(renderPrediction(prediction).trimEnd().split('\n').slice(3)).toEqual([
    '',
    'Safe: 1.5.0 starts. All 4 keys load.',
  ]);
  expect(renderPrediction(prediction, { all: true })).toMatch(/rsa-sign.*Assumed:/s);
});

describe('merging', () => {
  /** A device that went from an on-disk store to SQLite, and has made a key since. */
  const twoStores = (changes = {}) => new Device(changes).key('old').row('live');
  const toSqlite = { key_manager: [inSqlite] };

  test('takes the keys that the new config has made already', async () => {
    const migration = await migrate(optionsFor(twoStores(), toSqlite, '0.8.1'));
    expect(fatesOf(await checkUpgrade({ configPath: migration.configPath, to: '1.5.0' }))).toEqual({
      old: 'loads',
      live: 'loads',
    });
  });

  test.for([
    ['old', {}, 'mappings.sqlite3'],
    ['current', toSqlite, 'mappings'],
  ])('with only the %s config, the other store has to be merged or left out', async ([, changes, other]) => {
    const device = twoStores(changes);
    const [options, path] = [optionsFor(device), device.path(other)];
    expect((await migrate(options)).refusals).toMatchObject([{ code: 'store-disused', location: path }]);
    expect(await migrate(options, { merge: [{ path }] })).toMatchObject({ written: true, keys: [{}, {}] });
    expect(await migrate(options, { leaveOut: [path] })).toMatchObject({
      written: true,
      keys: [{}],
      leftOut: [path],
    });
  });

  test('refuses a key id that the newer store has given to another key', async () => {
    const device = new Device().row('live').map('stale', 1, u32(2), { application: 'retired' });
    const options = optionsFor(device, toSqlite);
    expect(codesOf((await migrate(options)).refusals)).toEqual(['key-owner-gained']);
    expect(await migrate(options, { leaveOut: ['retired/1/stale'] })).toMatchObject({
      written: true,
      keys: [{ name: 'live' }],
    });
  });

  test('keeps the converted form of a TPM key that is in both stores', async () => {
    const device = new Device({ provider: [tpm] })
      .map('k', 3, tpmLegacyId())
      .row('k', { uuid: uuids.tpm, providerName: 'tpm-provider', id: tpmId });
    const { out } = await migrate(optionsFor(device, { ...toSqlite, provider: [tpm] }, '0.7.2'));
    expect((await inspectStore(join(out, 'mappings.sqlite3'))).keys).toMatchObject([
      { id: { form: 'tpm-key-material' } },
    ]);
  });

  test("does not guess which release wrote another store's PKCS11 ids", async () => {
    const device = new Device({ provider: [pkcs11] })
      .map('live', 2, hex('01020304'))
      .map('old', 2, hex('05060708'), { store: 'old' });
    await expect(migrate(optionsFor(device), { merge: [{ path: device.path('old') }] })).rejects.toThrow(
      'has PKCS11 keys',
    );
    const line = 'kim migrate --config config.toml --from 1.0.0 --to 1.5.0 --merge old=0.6.0 --out up';
    expect((await cli(line.split(' '), { cwd: device.folder })).exitCode).toBe(0);
    const { keys } = await inspectStore(device.path('up/mappings.sqlite3'));
    expect(keys.map(({ id }) => id.stored)).toEqual(['01020304', '08070605']);
  });
});

describe('a tree with the default paths', () => {
  /** A device of 0.6.0 whose unit names its working directory and config. */
  function packaged() {
    const device = new Device()
      .write(
        'usr/lib/systemd/system/parsec.service',
        '[Service]\nWorkingDirectory=/home/parsec\nExecStart=/usr/bin/parsec --config /etc/parsec/service.toml\n',
      )
      .write(
        'etc/parsec/service.toml',
        stringify(config({ key_manager: [{ ...onDisk, store_path: undefined }] })),
      )
      .write(`home/parsec/${keyFileName(2)}`, keyFile(oldFormat))
      .map('k', 1, u32(2), { store: 'var/lib/parsec/mappings' });
    rmSync(device.configPath);
    return device;
  }
  const upgrade = { from: '0.6.0', to: '1.5.0', defaultPaths: true };

  test('has each file where the unit looks for it, and passes the check once it is copied over the device', async () => {
    const { folder: root } = packaged();
    const { out } = await migrate({ ...upgrade, root });
    const modeOf = (path) => `${(statSync(join(out, path)).mode & 0o777).toString(8)} ${path}`;
    expect(['', ...readdirSync(out, { recursive: true }).sort()].map(modeOf)).toEqual([
      '755 ',
      '755 etc',
      '700 etc/parsec',
      '600 etc/parsec/service.toml',
      '755 home',
      '700 home/parsec',
      `600 home/parsec/${keyFileName(2)}`,
      '755 var',
      '755 var/lib',
      '700 var/lib/parsec',
      '700 var/lib/parsec/kim-mappings',
      '700 var/lib/parsec/kim-mappings/sqlite',
      `600 ${defaultDatabase}`,
    ]);
    cpSync(out, root, { recursive: true });
    expect(await checkUpgrade({ root, to: '1.5.0' })).toMatchObject({
      ok: true,
      findings: [],
      keys: [{ fate: 'loads' }],
    });
  });

  test.for([leaveHotJournal, leaveWriteAheadLog])(
    "is not undone by the old database's journal: %o",
    async (leave) => {
      const device = new Device({ key_manager: [inSqlite] }).row('k');
      leave(device, "UPDATE key_mapping SET key_name = 'k'");
      const options = { ...optionsFor(device, { key_manager: [inSqlite] }), root: device.folder };
      const { out } = await migrate(options, {
        defaultPaths: true,
        rename: [{ from: 'app/1/k', to: 'new' }],
      });
      cpSync(out, device.folder, { recursive: true });
      expect(names(await inspectStore(device.path('mappings.sqlite3')))).toEqual(['app/new']);
    },
  );

  test("copies the firmware's config unchanged, and uses its database path", async () => {
    const text = `# Fixed.\n${stringify(config({ key_manager: [{ ...inSqlite, sqlite_db_path: '../../../../keys/db' }] }))}`;
    const device = packaged().write('new.toml', text);
    const { out, configPath } = await migrate({
      ...upgrade,
      root: device.folder,
      newConfigPath: device.path('new.toml'),
    });
    expect(readFileSync(configPath, 'utf8')).toBe(text);
    expect(names(await inspectStore(join(out, 'keys/db')))).toEqual(['app/k']);
  });

  test.for([
    [defaultSqlite, {}, "needs the service's working directory"],
    [defaultSqlite, { newWorkdir: 'relative' }, "needs the service's working directory"],
    [{}, { newWorkdir: '/var/lib/parsec' }, 'writes only SQLite'],
    [defaultSqlite, { newWorkdir: '/var/lib/parsec', defaultPaths: false }, 'needs --default-paths'],
  ])('is refused for %j with %j', async ([newConfig, flags, message]) => {
    const device = new Device().key('k');
    const options = {
      ...optionsFor(device, newConfig),
      root: device.folder,
      workdir: undefined,
      defaultPaths: true,
    };
    await expect(migrate(options, flags)).rejects.toThrow(message);
  });
});
