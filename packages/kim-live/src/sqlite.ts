/** Changes a database of our own. Never give it a user's. */
export async function runSql(path: string, sql: string): Promise<void> {
  const { default: sqlite } = await import('node-sqlite3-wasm');
  const database = new sqlite.Database(path, { fileMustExist: true });
  try {
    // This build opens a database that has a write-ahead log only under an exclusive lock.
    database.exec(
      `PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = OFF; PRAGMA trusted_schema = OFF; ${sql}`,
    );
  } finally {
    database.close();
  }
}
