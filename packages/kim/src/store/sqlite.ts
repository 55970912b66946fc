import { constants } from 'node:fs';
import { dirname } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { makeScratchFolder } from '@parsec-conformance/support';
import { accessAt, refusalOf } from './files.js';
import { RowDecoder, selectRows, valueColumns, versionColumns } from './sqlite-rows.js';
import { takeSnapshot } from './sqlite-snapshot.js';
import { emptyStore, type Store, type StoreProblem, type StoreRecord } from './store.js';

function names(database: sqlite.Database, query: string): string[] {
  return database.all(query).map((row) => row['name'] as string);
}

function missingColumns(database: sqlite.Database): string[] {
  const present = names(database, "SELECT lower(name) AS name FROM pragma_table_xinfo('key_mapping')");
  // The service names the version columns in a query, and asks for the others only once it has a row.
  const hasRows = database.get('SELECT 1 FROM key_mapping') !== null;
  return [...versionColumns, ...(hasRows ? Object.keys(valueColumns) : [])].filter(
    (column) => !present.includes(column),
  );
}

function hasOtherSchemaVersion(database: sqlite.Database): boolean {
  const query = `SELECT 1 FROM kim_metadata
    WHERE id = 'schema_version' AND (typeof(int_value) != 'integer' OR int_value != 1)`;
  return database.get(query) !== null;
}

function* readRows(database: sqlite.Database, path: string): Generator<StoreRecord> {
  if (database.get('SELECT 1 FROM key_mapping') === null) return;
  const decoder = new RowDecoder(path, database.get('PRAGMA encoding')?.['encoding'] as string);
  const hasRowId = database.get("SELECT wr FROM pragma_table_list('key_mapping')")?.['wr'] === 0;
  const statement = database.prepare(selectRows(hasRowId));
  try {
    for (const row of statement.iterate()) yield decoder.decode(row);
  } finally {
    statement.finalize();
  }
}

/** Makes the service's checks in the service's order, but goes on to the rows wherever they can be read. */
function readDatabase(copy: string, path: string): Pick<Store, 'records' | 'faults'> {
  const records: StoreRecord[] = [];
  const faults: StoreProblem[] = [];
  const schemaFault = (detail: string): number => faults.push({ kind: 'schema', location: path, detail });
  const database = new sqlite.Database(copy, { fileMustExist: true });
  try {
    // This build has no shared memory, and reads a write-ahead log only under an exclusive lock.
    database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA trusted_schema = OFF');
    const tables = names(
      database,
      "SELECT name FROM sqlite_master WHERE type = 'table' AND name IN ('key_mapping', 'kim_metadata')",
    );
    if (tables.length === 1) schemaFault(`of its two tables, it has only ${tables.join()}`);
    if (tables.includes('kim_metadata') && hasOtherSchemaVersion(database))
      schemaFault('its schema_version is not 1');
    if (tables.includes('key_mapping')) {
      const missing = missingColumns(database);
      if (missing.length > 0) schemaFault(`key_mapping has no column ${missing.join(', ')}`);
      else for (const record of readRows(database, path)) records.push(record);
    }
  } catch (error) {
    if (!(error instanceof sqlite.SQLite3Error)) throw error;
    faults.push({ kind: 'database', location: path, detail: `SQLite says "${error.message}"` });
  } finally {
    database.close();
  }
  return { records, faults };
}

export async function readSqliteStore(path: string): Promise<Store> {
  const access = new Map([path, dirname(path)].map((part) => [part, accessAt(part)]));
  const store = { ...emptyStore('SQLite', path, true), access };
  if (refusalOf(path, constants.R_OK) !== undefined) {
    return {
      ...store,
      faults: [
        { kind: 'unreadable', location: path, detail: 'permission is denied', access: access.get(path) },
      ],
    };
  }
  const scratch = makeScratchFolder();
  try {
    const snapshot = await takeSnapshot(path, scratch.path);
    return { ...store, ...readDatabase(snapshot.path, path), recoveredFrom: snapshot.recoveredFrom };
  } finally {
    scratch.remove();
  }
}
