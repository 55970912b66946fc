// Stores in awkward states, none of which reading may change.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import sqlite from 'node-sqlite3-wasm';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacks } from '../../../test/helpers/needs.js';
import { checkUpgrade, inspectStore, migrateStore } from '../src/index.js';
import { testFolder } from '../../../test/helpers/cli.js';
import { codesOf, Device, fatesOf, hashTree, inSqlite, onDisk, schema } from './device.js';
import { leaveHotJournal, leaveWriteAheadLog } from './unfinished-writes.js';

const withDatabase = () => new Device({ key_manager: [inSqlite] }).row('k');
const namesIn = async (path) => (await inspectStore(path)).keys.map(({ name }) => name);

function readOnly(device) {
  execFileSync('chmod', ['-R', 'a-w', device.folder]);
  onTestFinished(() => void execFileSync('chmod', ['-R', 'u+w', device.folder]));
  return device;
}

test.for([
  ['an on-disk store', 'mappings', () => new Device().key('k')],
  ['a read-only on-disk store', 'mappings', () => readOnly(new Device({ core_settings: {} }).key('k'))],
  ['a database', 'mappings.sqlite3', withDatabase],
  ['a read-only database', 'mappings.sqlite3', () => readOnly(withDatabase())],
  [
    'a hot journal',
    'mappings.sqlite3',
    () => readOnly(leaveHotJournal(withDatabase(), 'DELETE FROM key_mapping')),
  ],
  [
    'a write-ahead log',
    'mappings.sqlite3',
    () =>
      readOnly(leaveWriteAheadLog(withDatabase().row('x'), "DELETE FROM key_mapping WHERE key_name = 'x'")),
  ],
])('all three commands work on %s and leave it as it was', async ([, store, make]) => {
  const device = make();
  const before = hashTree(device.folder);
  const options = { configPath: device.configPath, from: '1.0.0', to: '1.5.0' };
  expect(await namesIn(device.path(store))).toEqual(['k']);
  expect(fatesOf(await checkUpgrade(options))).toEqual({ k: 'loads' });
  expect(await migrateStore({ ...options, out: `${testFolder()}/new` })).toMatchObject({
    written: true,
    keys: [{ name: 'k' }],
  });
  expect(hashTree(device.folder)).toBe(before);
});

test('without its hot journal the database shows the unfinished change, so the journal is what undoes it', async () => {
  const device = withDatabase();
  device.sql(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000)
    INSERT INTO key_mapping SELECT authenticator_id, application_name, 'k' || i, provider_uuid, provider_name, key_id, 1, key_attributes, 1 FROM key_mapping, n`);
  const path = device.path('mappings.sqlite3');
  const before = await namesIn(path);
  leaveHotJournal(device, "UPDATE key_mapping SET key_name = 'x' || key_name");
  expect(await namesIn(path)).toEqual(before);
  rmSync(`${path}-journal`);
  expect(await namesIn(path).catch(() => [])).not.toEqual(before);
});

test('a journal is found beside the file that a link leads to', async () => {
  const device = leaveHotJournal(withDatabase(), 'DELETE FROM key_mapping');
  symlinkSync('mappings.sqlite3', device.path('link'));
  expect(await inspectStore(device.path('link'))).toMatchObject({
    recoveredFrom: 'journal',
    keys: [{ name: 'k' }],
  });
});

test.for([Buffer.alloc(0), Buffer.alloc(4096), Buffer.from('junk')])(
  'a journal that is not hot is passed over',
  async (journal) => {
    const inspection = await inspectStore(
      withDatabase().write('mappings.sqlite3-journal', journal).path('mappings.sqlite3'),
    );
    expect(inspection).toMatchObject({ recoveredFrom: undefined, keys: [{ name: 'k' }] });
  },
);

describe.skipIf(lacks('sqlite3'))('with native SQLite', () => {
  test.for(['DELETE', 'WAL'])(
    'a database that another process has locked shows its last commit (%s)',
    async (mode) => {
      const device = withDatabase();
      const writer = spawn('sqlite3', [device.path('mappings.sqlite3')]);
      onTestFinished(() => void writer.kill());
      writer.stdin
        .write(`.output /dev/null\nPRAGMA journal_mode = ${mode}; UPDATE key_mapping SET key_name = 'committed'; PRAGMA cache_size = 1;
      BEGIN EXCLUSIVE; DELETE FROM key_mapping; CREATE TABLE filler AS SELECT randomblob(400000);\n.output\nSELECT 'locked';\n`);
      await once(writer.stdout, 'data');
      const before = hashTree(device.folder);
      expect(await namesIn(device.path('mappings.sqlite3'))).toEqual(['committed']);
      expect(hashTree(device.folder)).toBe(before);
    },
  );
});

test('rows are read from a UTF-16 database, and from a table without row ids', async () => {
  const device = new Device();
  device
    .sql(`PRAGMA encoding = 'UTF-16be'; ${schema.replace(/key_name\)\);$/, 'key_name)) WITHOUT ROWID;')}`)
    .row('clé');
  expect(await namesIn(device.path('mappings.sqlite3'))).toEqual(['clé']);
});

test('a database with a ruined page stops the service, and is not migrated unasked', async () => {
  const device = withDatabase();
  const path = device.path('mappings.sqlite3');
  const database = new sqlite.Database(path);
  const { rootpage } = database.get("SELECT rootpage FROM sqlite_master WHERE name = 'key_mapping'");
  const { page_size: pageSize } = database.get('PRAGMA page_size');
  database.close();
  writeFileSync(path, readFileSync(path).fill(0xff, (rootpage - 1) * pageSize, rootpage * pageSize));
  const options = { configPath: device.configPath, from: '1.0.0', to: '1.5.0' };
  expect(codesOf((await checkUpgrade(options)).findings)).toEqual(['database-damaged']);
  expect(codesOf((await migrateStore({ ...options, out: device.path('new') })).refusals)).toEqual([
    'database-damaged',
  ]);
  expect(readdirSync(device.folder)).not.toContain('new');
});

test('a huge stray file and a named pipe cost nothing', async () => {
  const device = new Device().key('k').write('mappings/YXBw/1/Ymln', 'not a mapping');
  truncateSync(device.path('mappings/YXBw/1/Ymln'), 3 * 2 ** 30);
  execFileSync('mkfifo', [device.path('mappings/YXBw/1/cGlwZQ==')]);
  const { keys, problems, ignored } = await inspectStore(device.path('mappings'));
  expect([keys.length, problems.length, ignored.length]).toEqual([1, 1, 1]);
});

test('under a root, an absolute link stays within the copy', async () => {
  const device = new Device({ key_manager: [{ ...onDisk, store_path: '/var/lib/parsec/mappings' }] }).key(
    'k',
    { store: 'data/parsec/mappings' },
  );
  mkdirSync(device.path('var/lib'), { recursive: true });
  symlinkSync('/data/parsec', device.path('var/lib/parsec'));
  expect(
    fatesOf(await checkUpgrade({ configPath: device.configPath, root: device.folder, to: '1.5.0' })),
  ).toEqual({ k: 'loads' });
});

test.for(['mappings/YXBw/1/aw==', 'mappings/YXBw'])(
  'a %s that nobody but root can read stops a service that is not root',
  async (path) => {
    const device = new Device({ core_settings: {} }).key('k').giveAway().chmod(path, 0);
    onTestFinished(() => chmodSync(device.path(path), 0o700));
    const { starts, findings } = await checkUpgrade({ configPath: device.configPath, to: '1.5.0' });
    expect([starts, codesOf(findings)]).toEqual([false, ['store-unreadable']]);
  },
);
