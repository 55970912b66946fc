import { inSqlite, mbed, tpmRootId, uuids } from '../device.js';
import { leaveHotJournal, leaveWriteAheadLog } from '../unfinished-writes.js';
import { blocked, deleted, hidden, loads } from './common.js';

const after = (statements) => (device) => device.row('k').sql(statements);
const set = (assignment) => after(`UPDATE key_mapping SET ${assignment}`);

export const sqliteScenarios = [
  {
    title: 'a valid database',
    files: after('CREATE TABLE notes (text)'),
    outcomes: { '1.0.0 1.5.0': loads() },
  },
  {
    title: 'an empty database file',
    files: (device) => device.write('mappings.sqlite3', ''),
    outcomes: { '1.5.0': [{}, []] },
  },
  {
    title: 'a database with neither table',
    files: (device) => device.sql('CREATE TABLE notes (text)'),
    outcomes: { '1.5.0': [{}, []] },
  },
  { title: 'no schema version', files: after('DELETE FROM kim_metadata'), outcomes: { '1.5.0': loads() } },
  ...[
    'DROP TABLE kim_metadata',
    'UPDATE kim_metadata SET int_value = 2',
    "UPDATE kim_metadata SET int_value = 'one'",
  ].map((statement) => ({
    title: statement,
    files: after(statement),
    outcomes: { '1.5.0': blocked('database-schema') },
  })),
  {
    title: 'a missing column',
    stops: true,
    files: after('ALTER TABLE key_mapping DROP COLUMN provider_name'),
    outcomes: { '1.5.0': [{}, ['database-schema']] },
  },
  {
    title: 'a missing column and no rows',
    files: (device) =>
      device
        .row('k', { id: Buffer.alloc(4) })
        .sql('DELETE FROM key_mapping; ALTER TABLE key_mapping DROP COLUMN provider_name'),
    outcomes: { '1.5.0': [{}, []] },
  },
  ...[
    'key_id_version = 2',
    'key_attributes_version = 0',
    'authenticator_id = 9',
    'key_id = CAST(key_id AS TEXT)',
    'key_name = CAST(key_name AS BLOB)',
    "provider_name = CAST(x'ff' AS TEXT)",
  ].map((assignment) => ({
    title: assignment,
    files: set(assignment),
    outcomes: { '1.0.0 1.5.0': blocked('row-invalid') },
  })),
  {
    title: 'attributes cut short',
    files: set("key_attributes = x'0100'"),
    outcomes: { '1.5.0': blocked('mapping-corrupt') },
  },
  {
    title: 'an empty id',
    files: set("key_id = x''"),
    outcomes: { '1.5.0': deleted('id-invalid', 'key-files-unmapped') },
  },
  {
    title: "another authenticator's row",
    files: set('authenticator_id = 3'),
    outcomes: { '1.5.0': hidden('key-unreachable') },
  },
  {
    title: "another authenticator's dangling row",
    files: (device) => device.row('k', { authenticator: 3, id: Buffer.alloc(4, 1) }),
    outcomes: { '1.5.0': deleted('key-file-missing', 'key-unreachable') },
  },
  {
    title: 'a provider renamed',
    files: (device) => device.row('k'),
    newConfig: { key_manager: [inSqlite], provider: [{ ...mbed, name: 'other' }] },
    outcomes: { '1.5.0': hidden('provider-renamed', 'key-files-unmapped') },
  },
  {
    title: 'a dangling row with its UUID in capitals',
    files: (device) => device.row('k', { uuid: uuids.mbed.toUpperCase(), id: Buffer.alloc(4, 1) }),
    outcomes: { '1.5.0': hidden('provider-renamed') },
  },
  {
    title: 'the TPM root record',
    files: (device) =>
      device.row('k').row('RootKeyTPM', {
        authenticator: 255,
        application: 'parsec',
        uuid: uuids.tpm,
        providerName: 'tpm-provider',
        id: tpmRootId,
      }),
    outcomes: { '1.0.0 1.3.0': blocked('root-record-unsupported'), '1.4.1 1.5.0': loads() },
  },
  {
    title: 'a hot journal',
    files: (device) => leaveHotJournal(device.row('k'), "UPDATE key_mapping SET key_name = 'unfinished'"),
    outcomes: { '1.0.0 1.5.0': loads('database-recovered') },
  },
  {
    title: 'a write-ahead log',
    files: (device) => leaveWriteAheadLog(device.row('old'), "UPDATE key_mapping SET key_name = 'k'"),
    outcomes: { '1.0.0 1.5.0': loads('database-recovered') },
  },
].map((scenario) => ({ real: true, config: { key_manager: [inSqlite] }, ...scenario }));
