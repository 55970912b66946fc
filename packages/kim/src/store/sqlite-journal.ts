// The WebAssembly build of SQLite takes its own lock for another writer's, so it never rolls a hot journal
// back, and would read a half-written transaction. This follows "The Rollback Journal" in SQLite's file format.
import { closeSync, ftruncateSync, openSync, readFileSync, statSync, writeSync } from 'node:fs';

const magic = Buffer.from('d9d505f920a163d7', 'hex');
const headerBytes = 28;

function isPowerOfTwo(size: number, least: number): boolean {
  return size >= least && size <= 65536 && (size & (size - 1)) === 0;
}

function hasHeaderAt(journal: Buffer, offset: number): boolean {
  return (
    offset + headerBytes <= journal.length && magic.equals(journal.subarray(offset, offset + magic.length))
  );
}

function checksum(page: Buffer, nonce: number): number {
  let sum = nonce;
  for (let index = page.length - 200; index > 0; index -= 200) sum += page.readUInt8(index);
  return sum >>> 0;
}

/** The saved pages, up to the first that was not written whole. */
function* savedPages(journal: Buffer, sectorSize: number, pageSize: number): Generator<[number, Buffer]> {
  for (let offset = 0; hasHeaderAt(journal, offset); offset = Math.ceil(offset / sectorSize) * sectorSize) {
    const count = journal.readUInt32BE(offset + 8);
    const nonce = journal.readUInt32BE(offset + 12);
    offset += sectorSize;
    for (let record = 0; record < count; record++, offset += pageSize + 8) {
      if (offset + pageSize + 8 > journal.length) return;
      const number = journal.readUInt32BE(offset);
      const page = journal.subarray(offset + 4, offset + 4 + pageSize);
      if (number === 0 || checksum(page, nonce) !== journal.readUInt32BE(offset + 4 + pageSize)) return;
      yield [number, page];
    }
  }
}

/** Undoes an unfinished transaction in a private copy of a database. Returns whether there was one. */
export function rollBack(databasePath: string, journalPath: string): boolean {
  const journal = readFileSync(journalPath);
  const databaseSize = statSync(databasePath).size;
  if (databaseSize === 0 || !hasHeaderAt(journal, 0)) return false;
  const pageCount = journal.readUInt32BE(16);
  const sectorSize = journal.readUInt32BE(20);
  const pageSize = journal.readUInt32BE(24);
  if (!isPowerOfTwo(sectorSize, 32) || !isPowerOfTwo(pageSize, 512) || journal.length < sectorSize)
    return false;

  // Whatever its header claims, the database was never larger than both files together.
  const originalSize = Math.min(pageCount * pageSize, databaseSize + journal.length);
  const database = openSync(databasePath, 'r+');
  try {
    ftruncateSync(database, originalSize);
    for (const [number, page] of savedPages(journal, sectorSize, pageSize)) {
      if (number * pageSize <= originalSize) writeSync(database, page, 0, pageSize, (number - 1) * pageSize);
    }
  } finally {
    closeSync(database);
  }
  return true;
}
