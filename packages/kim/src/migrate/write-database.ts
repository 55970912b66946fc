import sqlite from 'node-sqlite3-wasm';
import { UserError } from '@parsec-conformance/support';
import type { PlannedRow } from './plan-rows.js';

// The folder becomes visible only when it is complete, so the database needs no journal.
const setUp = `
  PRAGMA journal_mode = OFF;
  BEGIN;
  CREATE TABLE kim_metadata (id TEXT NOT NULL, int_value INTEGER NOT NULL, PRIMARY KEY (id));
  INSERT INTO kim_metadata VALUES ('schema_version', 1);
  CREATE TABLE key_mapping (
    authenticator_id INTEGER NOT NULL,
    application_name TEXT NOT NULL,
    key_name TEXT NOT NULL,
    provider_uuid TEXT NOT NULL,
    provider_name TEXT NOT NULL,
    key_id BLOB NOT NULL,
    key_id_version INTEGER NOT NULL,
    key_attributes BLOB NOT NULL,
    key_attributes_version INTEGER NOT NULL,
    PRIMARY KEY (authenticator_id, application_name, key_name)
  );`;

// Names are bound as bytes, since the bindings would cut a string at a NUL, and they bind no bytes as NULL.
const text = "CAST(ifnull(?, '') AS TEXT)";
const insert = `INSERT INTO key_mapping VALUES (?, ${text}, ${text}, ${text}, ${text}, ifnull(?, x''), 1, ?, 1)`;

function fill(database: sqlite.Database, rows: readonly PlannedRow[]): void {
  database.exec(setUp);
  const statement = database.prepare(insert);
  try {
    for (const { application, name, row, content } of rows) {
      const names = [application, name, row.providerUuid, row.providerName].map((value) =>
        Buffer.from(value),
      );
      statement.run([row.authenticator, ...names, content.id, content.attributeBytes]);
    }
  } finally {
    statement.finalize();
  }
  database.exec('COMMIT');
}

export function writeDatabase(path: string, rows: readonly PlannedRow[]): void {
  let database: sqlite.Database | undefined;
  try {
    database = new sqlite.Database(path);
    fill(database, rows);
  } catch (error) {
    if (!(error instanceof sqlite.SQLite3Error)) throw error;
    throw new UserError(`Cannot write the new database: ${error.message}.`, {
      remedy: 'The disk may be full. Nothing was left behind: free some space and run the command again.',
      cause: error,
    });
  } finally {
    database?.close();
  }
}
