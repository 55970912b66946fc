// What can be done to a written working directory before another release opens it. All of it works offline.
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { storePaths } from '@parsec-conformance/targets';
import { runSql } from '../sqlite.js';
import { damagedKey } from './sample-keys.js';

export type Damage = (workdir: string) => void | Promise<void>;

const base64 = (name: string): string => Buffer.from(name).toString('base64');
const application = join(storePaths.OnDisk, base64(damagedKey.application));
const mapping = join(application, '1', base64(damagedKey.name));
// The damaged key is the first key made, and ids start at 2.
const keyFile = '0000000000000002.psa_its';
const idEnd = 12;

const write =
  (path: string, content: string): Damage =>
  (workdir) => {
    mkdirSync(dirname(join(workdir, path)), { recursive: true });
    writeFileSync(join(workdir, path), content);
  };

const rewrite =
  (path: string, change: (bytes: Buffer) => Uint8Array): Damage =>
  (workdir) =>
    writeFileSync(join(workdir, path), change(readFileSync(join(workdir, path))));

const patch = (path: string, offset: number, ...values: number[]): Damage =>
  rewrite(path, (bytes) => bytes.fill(Buffer.from(values), offset, offset + values.length));

const cut =
  (path: string, length: number): Damage =>
  (workdir) =>
    truncateSync(join(workdir, path), length);

const move =
  (from: string, to: string): Damage =>
  (workdir) =>
    renameSync(join(workdir, from), join(workdir, to));

const copyMapping =
  (to: string): Damage =>
  (workdir) =>
    cpSync(join(workdir, mapping), join(workdir, to));

const withId = (id: number[]): Damage =>
  rewrite(mapping, (bytes) => Buffer.from([id.length, 0, 0, 0, 0, 0, 0, 0, ...id, ...bytes.subarray(idEnd)]));

const sql =
  (statement: string): Damage =>
  (workdir) =>
    runSql(join(workdir, storePaths.SQLite), statement);

const setInRow = (assignment: string): Damage =>
  sql(`UPDATE key_mapping SET ${assignment} WHERE key_name = '${damagedKey.name}'`);

export const removeKeyFile: Damage = (workdir) => rmSync(join(workdir, keyFile));

export const keyFileDamages: Record<string, Damage> = {
  'key-files-left-behind': (workdir) => {
    for (const name of readdirSync(workdir)) if (name.endsWith('.psa_its')) rmSync(join(workdir, name));
  },
  'key-file-empty': cut(keyFile, 0),
  'key-file-cut-short': cut(keyFile, 100),
  'key-file-bad-magic': patch(keyFile, 16, 0),
  'key-file-bad-version': patch(keyFile, 24, 7),
  'key-file-bad-rsa-key': patch(keyFile, 52, 0xff),
};

export const onDiskDamages: Record<string, Damage> = {
  'mapping-empty': cut(mapping, 0),
  'mapping-cut-short': cut(mapping, 30),
  'mapping-bad-variant': patch(mapping, idEnd + 4, 99),
  'mapping-bad-boolean': patch(mapping, idEnd + 16, 2),
  'mapping-huge-length': patch(mapping, 7, 0x7f),
  'mapping-trailing-bytes': rewrite(mapping, (bytes) => Buffer.concat([bytes, Buffer.from('\n')])),
  'id-short': withId([2, 0]),
  'id-long': withId([2, 0, 0, 0, 0]),
  'id-zero': withId([0, 0, 0, 0]),
  'id-too-high': withId([0, 0, 0, 0x80]),
  'name-unpadded': move(mapping, mapping.replace(/=+$/, '')),
  'name-not-base64': copyMapping(`${mapping}.bak`),
  'stray-file-beside-mappings': write(join(application, '1', '.DS_Store'), 'stray'),
  'stray-file-higher-up': write(join(application, 'README'), 'stray'),
  'folder-beside-mappings': write(join(application, '1', 'old', 'notes'), 'stray'),
  'provider-folder-01': move(join(application, '1'), join(application, '01')),
  'provider-folder-5': copyMapping(join(application, '5', base64('other'))),
  'provider-folder-9': copyMapping(join(application, '9', base64('other'))),
  'internal-folder-is-file': write(join(storePaths.OnDisk, 'parsec'), ''),
  'internal-name-not-base64': write(join(storePaths.OnDisk, 'parsec', 'notes.txt'), 'stray'),
  'internal-tag-unknown': write(join(storePaths.OnDisk, 'parsec', base64('other')), 'stray'),
  'internal-record-corrupt': write(join(storePaths.OnDisk, 'parsec', base64('tpmRootKeyTPM')), 'stray'),
};

export const sqliteDamages: Record<string, Damage> = {
  'not-a-database': patch(storePaths.SQLite, 0, 0),
  'metadata-table-missing': sql('DROP TABLE kim_metadata'),
  'schema-version-2': sql('UPDATE kim_metadata SET int_value = 2'),
  'schema-version-missing': sql('DELETE FROM kim_metadata'),
  'unrelated-table': sql('CREATE TABLE notes (text)'),
  'row-version-2': setInRow('key_id_version = 2'),
  'row-attributes-corrupt': setInRow("key_attributes = x'0100'"),
  'row-id-as-text': setInRow("key_id = 'two'"),
  'row-id-short': setInRow("key_id = x'02'"),
  'row-authenticator-other': setInRow('authenticator_id = 3'),
  'row-authenticator-9': setInRow('authenticator_id = 9'),
  'row-provider-name-other': setInRow("provider_name = 'other'"),
};
