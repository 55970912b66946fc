import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import sqlite from 'node-sqlite3-wasm';

/** Puts the files back as they were while `statements` had the database open, which is what a power cut leaves. */
function cutPowerAfter(device, statements) {
  const path = device.path('mappings.sqlite3');
  const database = new sqlite.Database(path);
  database.exec(statements);
  const files = [path, `${path}-journal`, `${path}-wal`]
    .filter(existsSync)
    .map((file) => [file, readFileSync(file)]);
  database.close();
  for (const [file, bytes] of files) writeFileSync(file, bytes);
  return device;
}

/** The filler overflows the page cache, which forces the unfinished change into the database file. */
export const leaveHotJournal = (device, change) =>
  cutPowerAfter(
    device,
    `PRAGMA cache_size = 1; BEGIN; ${change}; CREATE TABLE filler AS SELECT zeroblob(400000)`,
  );

export const leaveWriteAheadLog = (device, change) =>
  cutPowerAfter(device, `PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; ${change}`);
