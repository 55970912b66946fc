import { chownSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import { describe, expect, test } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { checkUpgrade, type MigrateOptions, migrateStore, readConfig, readStore } from '../src/index.js';
import {
  attributes,
  base64,
  codesOf,
  config,
  cryptoAuthLib,
  Device,
  fatesOf,
  hashTree,
  hex,
  inSqlite,
  keyFile,
  keyFileName,
  mapping,
  mbed,
  oldFormat,
  onDisk,
  pkcs11,
  tpm,
  tpmId,
  tpmLegacyId,
  tpmRootId,
  u32,
  uuids,
} from './device.js';
import { cipherKey, deterministicKey } from './scenarios/mbed-crypto.js';

/** Migrates, and checks on every run that the source is unchanged, and that there is a complete folder or nothing. */
async function migrate(device, options: Partial<MigrateOptions> = {}) {
  const parent = testFolder();
  const out = join(parent, 'new');
  const before = hashTree(device.folder);
  const migration = await migrateStore({
    configPath: device.configPath,
    from: '0.8.1',
    to: '1.5.0',
    out,
    ...options,
  });
  expect(hashTree(device.folder)).toBe(before);
  expect(readdirSync(parent)).toEqual(migration.written ? ['new'] : []);
  const rows = (await readStore(join(out, 'mappings.sqlite3'), 'SQLite')).records;
  const check = () =>
    checkUpgrade({ configPath: join(out, 'config.toml'), from: migration.from, to: migration.to });
  return { ...migration, rows, check, file: (name) => readFileSync(join(out, name)) };
}

const withNewConfig = (device, changes) => ({
  newConfigPath: device.write('new.toml', stringify(config(changes))).path('new.toml'),
});
const idOf = (row) => Buffer.from(row.content.id).toString('hex');
const clashing = () => new Device({ provider: [mbed, pkcs11] }).key('tls').map('tls', 2, hex('01020304'));
const importedIntoTpm = (key) =>
  new Device({ provider: [tpm] }).map('k', 3, tpmLegacyId(Buffer.alloc(0)), { attributes: attributes(key) });

describe('repairs', () => {
  test('from 0.6.0, PKCS11 ids are reversed and key files converted, and the result passes the check', async () => {
    const device = new Device({ provider: [mbed, pkcs11] })
      .key('soft', { file: oldFormat })
      .map('hard', 2, hex('01020304'));
    const { rows, file, check, keys } = await migrate(device, { from: '0.6.0' });
    expect(Object.fromEntries(rows.map((row) => [row.name, idOf(row)]))).toEqual({
      soft: '02000000',
      hard: '04030201',
    });
    expect(file(keyFileName(2))).toEqual(keyFile());
    expect(keys.map(({ repairs }) => repairs)).toEqual([['key-file-converted'], ['pkcs11-id-reversed']]);
    expect(await check()).toMatchObject({ ok: true, findings: [] });
  });

  test('from 0.7.2, PKCS11 and TPM ids are copied as they are, with a warning for a legacy context', async () => {
    const device = new Device({ provider: [pkcs11, tpm] })
      .map('a', 2, hex('01020304'))
      .map('b', 3, tpmLegacyId());
    const { rows, warnings } = await migrate(device, { from: '0.7.2' });
    expect(rows.map(idOf).sort()).toEqual([tpmLegacyId().toString('hex'), '01020304'].sort());
    expect(codesOf(warnings)).toEqual(['tpm-legacy-context']);
  });

  test.for([
    ['SHA_256', 0x09, u32(5, 5, 0, 6)],
    ['ANY', 0xff, u32(5, 5, 1)],
  ])('deterministic ECDSA with %s becomes plain ECDSA on request', async ([hash_alg, hash, algorithm]) => {
    const device = new Device().key('k', {
      file: { ...oldFormat, algorithm: 0x10070000 | hash },
      attributes: attributes({ algorithm }),
    });
    const { rows, file, check } = await migrate(device, { from: '0.6.0', repairDeterministicKeys: true });
    expect(rows[0].content.attributes.key_policy.key_algorithm).toEqual({
      asymmetric_signature: { ecdsa: { hash_alg } },
    });
    expect(file(keyFileName(2)).subarray(40, 48)).toEqual(u32(0x06000600 | hash, 0x06000700 | hash));
    expect((await check()).ok).toBe(true);
  });

  test('big-endian ids become little-endian', async () => {
    const device = new Device().map('k', 1, hex('00000002')).write(keyFileName(2), keyFile(oldFormat));
    expect((await migrate(device, { from: '0.6.0' })).rows.map(idOf)).toEqual(['02000000']);
  });

  test('a config from before authenticators gets Direct, whatever table it had', async () => {
    for (const authenticator of [undefined, { auth_type: 'UnixPeerCredentials' }]) {
      const { rows, check } = await migrate(new Device({ authenticator }).key('k', { file: oldFormat }), {
        from: '0.5.0',
      });
      expect(rows[0].row.authenticator).toBe(1);
      expect(fatesOf(await check())).toEqual({ k: 'loads' });
    }
  });

  test.for([
    ['1.3.0', ['k']],
    ['1.4.1', ['RootKeyTPM', 'k']],
  ])('the root record is kept only for a release that reads it: %s', async ([to, names]) => {
    const device = new Device({ provider: [tpm] })
      .map('k', 3, tpmId)
      .write(`mappings/parsec/${base64('tpmRootKeyTPM')}`, mapping(tpmRootId));
    const { rows, check } = await migrate(device, { from: '1.5.0', to });
    expect(rows.map(({ name }) => name).sort()).toEqual(names);
    expect((await check()).ok).toBe(true);
  });

  test('names survive exactly, and paths that are spelled oddly are fixed', async () => {
    const names = ["'); DROP TABLE key_mapping; --", 'a\0b', '\ufeffbom', '007', '😀'];
    const device = new Device().write('mappings/YXBw/01/aw', mapping(u32(2)));
    for (const name of names) device.key(name, { application: '1e3' });
    const { rows } = await migrate(device);
    expect(rows.map(({ application, name }) => `${application}/${name}`).sort()).toEqual(
      ['app/k', ...names.map((name) => `1e3/${name}`)].sort(),
    );
  });

  test('rows follow a renamed provider and a new authenticator', async () => {
    const device = new Device({ key_manager: [inSqlite] }).row('k', { application: '1000' });
    const changes = {
      authenticator: { auth_type: 'UnixPeerCredentials' },
      provider: [{ ...mbed, name: 'soft' }],
    };
    const { rows } = await migrate(device, {
      from: '1.0.0',
      accept: ['authenticator:Direct=UnixPeerCredentials'],
      ...withNewConfig(device, changes),
    });
    expect(rows[0].row).toEqual({ authenticator: 3, providerUuid: uuids.mbed, providerName: 'soft' });
  });
});

describe('refusals', () => {
  test('one name under two providers, until one is renamed or left out', async () => {
    const refused = await migrate(clashing());
    expect(refused).toMatchObject({ ok: false, written: false, refusals: [{ code: 'name-clash' }] });
    expect(refused.refusals[0].remedy).toContain('--rename app/2/tls=tls-2');
    const renamed = await migrate(clashing(), { rename: [{ from: 'app/2/tls', to: 'hsm' }] });
    expect(renamed.rows.map(({ provider, name }) => `${provider}/${name}`).sort()).toEqual([
      '1/tls',
      '2/hsm',
    ]);
    const leftOut = await migrate(clashing(), { leaveOut: ['app/1/tls'] });
    expect([leftOut.rows.map(({ provider }) => provider), readdirSync(leftOut.out)]).toEqual([
      [2],
      ['config.toml', 'mappings.sqlite3'],
    ]);
  });

  test('a new name that is taken', async () => {
    const { refusals } = await migrate(new Device().key('a').key('b'), {
      rename: [{ from: 'app/1/a', to: 'b' }],
    });
    expect(codesOf(refusals)).toEqual(['name-clash']);
  });

  test('every key that would be lost is named at once, with the flag that gives it up', async () => {
    const device = new Device({ provider: [mbed, cryptoAuthLib, tpm] })
      .key('valid')
      .key('cipher', cipherKey)
      .key('short', { file: { ...oldFormat, key: Buffer.alloc(5) } })
      .map('gone', 1, u32(99))
      .map('slot', 5, hex('01'))
      .map('tpm', 3, u32(1))
      .map('nowhere', 9, u32(1))
      .write(`mappings/YXBw/1/${base64('empty')}`, '')
      .write('mappings/YXBw/1/copy.bak', mapping(u32(2)));
    const { refusals } = await migrate(device);
    expect(codesOf(refusals)).toEqual([
      'cryptoauthlib-erases',
      'id-invalid',
      'key-file-cipher',
      'key-file-corrupt',
      'key-file-missing',
      'mapping-corrupt',
      'mapping-name-invalid',
      'provider-folder-unknown',
    ]);
    const leaveOut = refusals.map(({ remedy }) => /--leave-out '?(.*?)'?$/.exec(remedy)[1]);
    expect(fatesOf(await (await migrate(device, { leaveOut })).check())).toEqual({ valid: 'loads' });
  });

  test('keys that a new authenticator would hide, until their application is renamed', async () => {
    const device = new Device().key('k');
    const options = withNewConfig(device, { authenticator: { auth_type: 'UnixPeerCredentials' } });
    expect(codesOf((await migrate(device, options)).refusals)).toEqual(['key-unreachable']);
    const { check } = await migrate(device, { ...options, renameApplication: [{ from: 'app', to: '1000' }] });
    expect((await check()).keys).toMatchObject([{ application: '1000', authenticator: 3, fate: 'loads' }]);
  });

  test('keys whose provider the new config drops, but not those that had none before', async () => {
    const device = clashing().map('hard', 2, hex('05060708')).map('idle', 3, tpmId);
    const { refusals, warnings } = await migrate(device, {
      leaveOut: ['app/2/tls'],
      ...withNewConfig(device, {}),
    });
    expect(refusals.map(({ message }) => message)).toEqual([expect.stringContaining('"hard"')]);
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('"idle"')]);
  });

  test.for([
    [{ to: '0.8.1' }, 'has no SQLite manager'],
    [{ from: '0.9.0' }, 'no rules for service release "0.9.0"'],
    [{ leaveOut: ['app/1/kk'] }, 'names nothing in the store'],
    [{ leaveOut: [''] }, 'names nothing in the store'],
    [{ renameApplication: [{ from: 'ap', to: 'x' }] }, 'no application "ap"'],
    [{ workdir: '/nonexistent/folder' }, 'is not a folder'],
  ])('%j is an error', async ([options, message]) => {
    await expect(migrate(new Device().key('k'), options)).rejects.toThrow(message);
  });

  test.for([
    ['0.8.1', oldFormat],
    ['0.6.0', {}],
  ])('PKCS11 keys said to be from %s beside key files that are not, until trusted', async ([from, file]) => {
    const device = new Device({ provider: [mbed, pkcs11] })
      .key('soft', { file })
      .map('hard', 2, hex('01020304'));
    expect(codesOf((await migrate(device, { from })).refusals)).toEqual(['writer-contradicted']);
    expect((await migrate(device, { from, trustFrom: true })).written).toBe(true);
  });

  test.for([
    ['key-file-deterministic', '1.0.0', '1.1.0', () => new Device().key('k', deterministicKey)],
    ['tpm-size-zero', '0.7.2', '0.8.1', () => importedIntoTpm({ type: [8], bits: 0 })],
    ['tpm-imported-pair', '0.7.2', '0.8.1', () => importedIntoTpm({ type: [9], bits: 2048 })],
  ])('%s is refused from %s, where the key worked, and not from %s', async ([code, worked, failed, make]) => {
    expect(codesOf((await migrate(make(), { from: worked })).refusals)).toEqual([code]);
    expect(await migrate(make(), { from: failed })).toMatchObject({ written: true, warnings: [{ code }] });
  });

  test('a config that has already been replaced is an error, not an empty migration', async () => {
    const device = new Device({ key_manager: [inSqlite] }).key('k').write('mappings.sqlite3', '');
    await expect(migrate(device)).rejects.toThrow('so 0.8.1 did not run with it');
    await expect(migrate(device, { from: '1.0.0' })).rejects.toThrow('mappings has some');
  });

  test('an empty store is migrated, unless there are key files beside it', async () => {
    const device = new Device().write('mappings/notes', '');
    expect(await migrate(device)).toMatchObject({ written: true, keys: [] });
    await expect(migrate(device.write(keyFileName(2), keyFile()))).rejects.toThrow('has 1 key file');
  });

  test('a link that may stand for keys elsewhere, until it is accepted', async () => {
    const device = new Device().key('k');
    symlinkSync('/nonexistent/volume', device.path('mappings/b3RoZXI='));
    expect(codesOf((await migrate(device)).refusals)).toEqual(['link-broken']);
    expect((await migrate(device, { accept: ['broken-link:b3RoZXI='] })).written).toBe(true);
  });

  test('a store that is not there is an error, not an empty migration', async () => {
    await expect(migrate(new Device())).rejects.toThrow('There is no store at');
  });
});

describe('the new folder', () => {
  test('has modes 0700 and 0600, and keeps unmapped key files out of the way', async () => {
    const { out } = await migrate(new Device().key('k').write(keyFileName(3), keyFile()));
    const paths = ['', ...readdirSync(out, { recursive: true })];
    expect(
      Object.fromEntries(paths.map((path) => [path, (statSync(join(out, path)).mode & 0o777).toString(8)])),
    ).toEqual({
      '': '700',
      'config.toml': '600',
      'mappings.sqlite3': '600',
      [keyFileName(2)]: '600',
      'unmapped-key-files': '700',
      [`unmapped-key-files/${keyFileName(3)}`]: '600',
    });
  });

  test.runIf(process.geteuid() === 0)("goes to the old store's owner when root makes it", async () => {
    const device = new Device().key('k');
    chownSync(device.path('mappings'), 4711, 4712);
    const { out } = await migrate(device);
    for (const name of ['', ...readdirSync(out)])
      expect(statSync(join(out, name))).toMatchObject({ uid: 4711, gid: 4712 });
  });

  test.runIf(process.geteuid() === 0)(
    "gets a warning if it stays root's and the service cannot be",
    async () => {
      const device = new Device({ core_settings: {} }).key('k');
      expect(codesOf((await migrate(device)).warnings)).toEqual(['store-not-owned']);
      expect((await migrate(device, { serviceUid: 4711 })).warnings).toEqual([]);
    },
  );

  test('has a config that leads to no old store, and keeps every other setting', async () => {
    const device = new Device();
    const key_manager = [
      { ...onDisk, store_path: device.path('mappings') },
      {
        name: 'second',
        manager_type: 'SQLite',
        sqlite_db_path: device.path('mappings.sqlite3'),
        store_path: device.path('mappings'),
      },
    ];
    const provider = [
      mbed,
      { ...pkcs11, key_info_manager: 'second', slot_number: 2n ** 62n + 1n, library_path: './token.so' },
    ];
    device.write('config.toml', stringify(config({ key_manager, provider })));
    device.key('k').row('k', { uuid: uuids.pkcs11, providerName: 'pkcs11-provider', id: hex('01020304') });
    const { out, file, check, warnings } = await migrate(device, { from: '1.0.0' });
    expect(file('config.toml').toString()).not.toContain(device.folder);
    expect({ ...readConfig(join(out, 'config.toml')).document, key_manager: [] }).toEqual({
      ...readConfig(device.configPath).document,
      key_manager: [],
    });
    expect((await check()).keys.map(({ fate }) => fate)).toEqual(['loads', 'unknown']);
    expect(codesOf(warnings)).toEqual(['path-relative']);
  });

  test('is not made by a dry run, or after an interruption', async () => {
    const device = new Device().key('k');
    expect(await migrate(device, { dryRun: true })).toMatchObject({
      ok: true,
      written: false,
      keys: [{ name: 'k' }],
    });
    const parent = testFolder();
    await expect(
      migrate(device, { out: join(parent, 'new'), signal: AbortSignal.abort(new Error('Stop.')) }),
    ).rejects.toThrow('Stop.');
    expect(readdirSync(parent)).toEqual([]);
  });

  test('is not made if a key is added while it is written', async () => {
    const device = new Device().key('k');
    const out = join(testFolder(), 'new');
    const migration = migrateStore({ configPath: device.configPath, from: '1.0.0', to: '1.5.0', out });
    // Reading an on-disk store takes no turn of the event loop; loading SQLite to write the new one does.
    while (!readdirSync(join(out, '..')).length) await Promise.resolve();
    device.key('late');
    await expect(migration).rejects.toThrow('changed during the migration');
    expect(existsSync(out)).toBe(false);
  });

  test('may be an empty folder, but not a full one, nor inside the store', async () => {
    const device = new Device().key('k');
    const to = (out) =>
      migrateStore({ configPath: device.configPath, from: '1.0.0', to: '1.5.0', out: device.path(out) });
    await expect(to('mappings/new')).rejects.toThrow('is inside the store');
    await expect(to('.')).rejects.toThrow('is not an empty folder');
    mkdirSync(device.path('empty'));
    expect((await to('empty')).written).toBe(true);
  });
});
