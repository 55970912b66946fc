import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import tar from 'tar-stream';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { cli, repository, testFolder } from '../../../test/helpers/cli.js';
import { blocksOf } from '../../../test/helpers/manual.js';
import { lacks } from '../../../test/helpers/needs.js';
import { unpackArchive } from '../src/device/archive/unpack.js';
import { checkUpgrade, migrateStore } from '../src/index.js';
import { codesOf, fatesOf, hashTree, inSqlite, keyFileName } from './device.js';
import { adminUnit, PackagedDevice, service, vendorUnit } from './packaged-device.js';

const keyFile = `var/lib/parsec/${keyFileName(2)}`;
const store = 'var/lib/parsec/mappings';
let temporary;

beforeEach(() => {
  temporary = testFolder();
});
afterEach(() => void vi.unstubAllEnvs());

function packed(entries) {
  const pack = tar.pack();
  for (const { content = '', ...header } of entries) pack.entry(header, content);
  pack.finalize();
  return buffer(pack);
}

function saved(bytes) {
  const path = join(testFolder(), 'device.tar');
  writeFileSync(path, bytes);
  return path;
}

/** The service owns its folder and root the rest, unless `changes` says otherwise for a path. */
function entriesOf(device, changes = {}) {
  return readdirSync(device.folder, { recursive: true }).map((name) => ({
    name,
    ...(statSync(device.path(name)).isDirectory()
      ? { type: 'directory', mode: 0o755 }
      : { content: readFileSync(device.path(name)), mode: 0o644 }),
    ...(name.startsWith('var/lib/parsec') && { uid: 990, gid: 980 }),
    ...changes[name],
  }));
}

/** Also checks that nothing stays in the temporary folder. */
async function check(root) {
  vi.stubEnv('TMPDIR', temporary);
  try {
    return await checkUpgrade({ root, from: '1.3.0', to: '1.5.0' });
  } finally {
    vi.unstubAllEnvs();
    expect(readdirSync(temporary)).toEqual([]);
  }
}

test.for([(bytes) => bytes, gzipSync])('results name paths under the archive: %#', async (compress) => {
  const root = saved(compress(await packed(entriesOf(new PackagedDevice().unit()))));
  const prediction = await check(root);
  expect(prediction).toMatchObject({
    ok: true,
    findings: [],
    keys: [{ location: `${root}/${store}/YXBw/1/aw==` }],
  });
  expect(JSON.stringify(prediction)).not.toContain(temporary);
});

test.for([
  ["a store of root's", { [store]: { uid: 0, mode: 0o777 } }, 'blocked'],
  ['a mapping that nobody may read', { [`${store}/YXBw/1/aw==`]: { mode: 0o200 } }, 'blocked'],
  ["a key file of root's", { [keyFile]: { uid: 0, gid: 0, mode: 0o640 } }, 'deleted'],
  ["a key file of one of the service's groups", { [keyFile]: { uid: 0, gid: 59, mode: 0o640 } }, 'loads'],
  ['an owner in a pax header', { [store]: { pax: { uid: '3000000' } } }, 'blocked'],
])("the archive's owners and modes count: %s", async ([, changes, fate]) => {
  const root = saved(await packed(entriesOf(new PackagedDevice().unit(), changes)));
  expect(fatesOf(await check(root))).toEqual({ k: fate });
});

test("the archive's owner of a database counts", async () => {
  const device = new PackagedDevice({ key_manager: [{ ...inSqlite, sqlite_db_path: '/mappings.sqlite3' }] });
  device.unit('WorkingDirectory=/').row('row');
  const findingsWith = async (uid) =>
    codesOf((await check(saved(await packed(entriesOf(device, { 'mappings.sqlite3': { uid } }))))).findings);
  expect(await findingsWith(0)).toContain('store-not-owned');
  expect(await findingsWith(990)).not.toContain('store-not-owned');
});

test('an archive can be migrated', async () => {
  const root = saved(await packed(entriesOf(new PackagedDevice().unit())));
  const out = join(testFolder(), 'new');
  expect(await migrateStore({ root, from: '1.3.0', to: '1.5.0', out })).toMatchObject({ written: true });
  expect(fatesOf(await checkUpgrade({ configPath: `${out}/config.toml`, to: '1.5.0' }))).toEqual({
    k: 'loads',
  });
});

test('an archive that is cut at any block is refused', async () => {
  const bytes = await packed(
    entriesOf(new PackagedDevice().unit()).filter(({ type }) => type !== 'directory'),
  );
  for (let length = 0; length < bytes.length; length += 512)
    await expect(check(saved(bytes.subarray(0, length)))).rejects.toThrow(/truncated|is empty/);
  await expect(check(saved(gzipSync(bytes).subarray(0, -9)))).rejects.toThrow('truncated');
});

async function announcing(size) {
  const header = Buffer.from((await packed([{ name: 'big' }])).subarray(0, 512));
  header.write(size.toString(8).padStart(11, '0'), 124);
  header.fill(' ', 148, 156);
  header.write(
    `${header
      .reduce((sum, byte) => sum + byte)
      .toString(8)
      .padStart(6, '0')}\0`,
    148,
  );
  return Buffer.concat([header, Buffer.alloc(2 ** 20)]);
}

test.for([
  ['is not a tar archive', async () => 'text\n'.repeat(500)],
  ['is a xz file', async () => Buffer.from('fd377a585a000000', 'hex')],
  ['has a ".."', () => packed([{ name: 'a/../../b' }])],
  ['which is not a file in it', () => packed([{ name: 'a', type: 'link', linkname: '/etc/passwd' }])],
  ['both a folder and a file', () => packed([{ name: 'a' }, { name: 'a/b' }])],
  ['more than the limit', () => announcing(2 ** 31)],
  ['device.tar/etc/parsec/config.toml does not exist', () => packed([{ name: 'a' }])],
])('an archive is refused: %s', async ([cause, make]) => {
  await expect(check(saved(await make()))).rejects.toThrow(cause);
});

test('whatever its links, an archive writes nothing outside its folder, and no link leads out', async () => {
  const outside = testFolder();
  writeFileSync(join(outside, 'a'), 'untouched');
  const before = hashTree(outside);
  const name = fc
    .array(fc.constantFrom('a', 'b', 'c'), { minLength: 1, maxLength: 3 })
    .map((parts) => parts.join('/'));
  const target = fc.oneof(
    name,
    fc.constantFrom('..', '/', 'a/..', 'b/../..', outside, `../../../..${outside}/a`),
  );
  const entry = fc.record({
    name,
    type: fc.constantFrom('file', 'directory', 'symlink', 'symlink', 'link'),
    linkname: target,
  });
  let linksFollowed = 0;
  const property = fc.asyncProperty(fc.array(entry, { minLength: 1, maxLength: 5 }), async (entries) => {
    const folder = realpathSync(testFolder());
    await unpackArchive(saved(await packed(entries)), folder).catch((error) =>
      expect(error.name).toBe('UserError'),
    );
    expect(hashTree(outside)).toBe(before);
    const links = execFileSync('find', [folder, '-type', 'l'], { encoding: 'utf8' })
      .split('\n')
      .filter(existsSync);
    for (const link of links) expect(`${realpathSync(link)}/`.startsWith(`${folder}/`)).toBe(true);
    linksFollowed += links.length;
  });
  await fc.assert(property, { seed: 11, numRuns: 100 });
  expect(linksFollowed).toBeGreaterThan(10);
});

test('the unpacked secrets are private, and are removed after SIGKILL', async () => {
  const root = saved(await packed(entriesOf(new PackagedDevice().unit())));
  const script = `import { withDevice } from ${JSON.stringify(join(repository, 'packages/kim/dist/device/with-device.js'))};
    await withDevice({ root: process.argv[1] }, ({ servicePaths }) => new Promise(() => setInterval(console.log, 20, servicePaths.root)));`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script, root], {
    env: { TMPDIR: temporary },
  });
  onTestFinished(() => void child.kill());
  const [folder] = String(await once(child.stdout, 'data')).split('\n');
  expect([folder, join(folder, keyFile)].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  child.kill('SIGKILL');
  await expect.poll(() => existsSync(folder), { timeout: 10_000 }).toBe(false);
});

describe.skipIf(lacks('busybox'))("the manual's command, under BusyBox", () => {
  function archive(device) {
    const [command] = blocksOf('docs/kim-devices.md', 'console').filter((block) => block.includes('tar -c'));
    // The command must run in the copy, never on this machine's own files.
    expect(command).toContain('cd / ');
    const bin = testFolder();
    execFileSync('busybox', ['--install', '-s', bin]);
    device.write('run/notes', '');
    execFileSync(join(bin, 'sh'), ['-c', command.slice(2).replace('cd / ', 'cd "$0" '), device.folder], {
      env: { PATH: bin },
      stdio: 'pipe',
    });
    return device.path('run/device.tar');
  }

  test('makes a private archive that needs no other flag', async () => {
    const device = new PackagedDevice({ core_settings: { allow_root: true } })
      .unit(`User=${process.geteuid()}`)
      .key('a long name '.repeat(12), { store })
      .write(`${vendorUnit}.d/a.conf`, service('WorkingDirectory=/absent'))
      .link(`${adminUnit}.d/a.conf`, '/dev/null')
      .link('lib', 'usr/lib');
    renameSync(device.path(keyFileName(3)), device.path('var/lib/parsec', keyFileName(3)));
    renameSync(device.path('var/lib/parsec'), device.path('data'));
    const root = archive(device.link('var/lib/parsec', '../../data'));
    expect(statSync(root).mode & 0o777).toBe(0o600);
    const { exitCode, stdout } = await cli(['kim', 'check', '--root', root, '--to', '1.5.0', '--json']);
    expect([exitCode, Object.values(fatesOf(JSON.parse(stdout)))]).toEqual([0, ['loads', 'loads']]);
  });

  test('fails and leaves no archive if a file cannot be read', () => {
    const device = new PackagedDevice().unit().link(`${store}/b3RoZXI=`, 'unmounted');
    expect(() => archive(device)).toThrow('b3RoZXI=');
    expect(existsSync(device.path('run/device.tar'))).toBe(false);
  });
});
