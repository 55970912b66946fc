import { constants, type Stats } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { ManagerType } from '../identifiers.js';
import { refusalOf, statIfPresent } from './files.js';
import { readOnDiskStore } from './on-disk.js';
import { emptyStore, type Store } from './store.js';

function obstructed(type: ManagerType, path: string, location: string, detail: string): Store {
  return { ...emptyStore(type, path, true), faults: [{ kind: 'wrong-kind', location, detail }] };
}

/** The service makes a missing store, unless a file stands where it needs a folder. */
function missingStore(type: ManagerType, path: string): Store {
  let ancestor = dirname(path);
  while (statIfPresent(ancestor) === undefined) ancestor = dirname(ancestor);
  return statIfPresent(ancestor)?.isDirectory()
    ? emptyStore(type, path, false)
    : obstructed(type, path, ancestor, 'it is a file, and the store needs a folder there');
}

async function readPresentStore(path: string, type: ManagerType, stats: Stats): Promise<Store> {
  if (type === 'OnDisk') {
    return stats.isDirectory() ? readOnDiskStore(path) : obstructed(type, path, path, 'it is not a folder');
  }
  if (!stats.isFile()) return obstructed(type, path, path, 'it is not a regular file');
  const { readSqliteStore } = await import('./sqlite.js');
  return readSqliteStore(path);
}

/**
 * Reads a key store without changing it or its folder. Damage is part of the result, not an error.
 * Without `type`, a folder is taken for an on-disk store and a file for a SQLite one.
 */
export async function readStore(givenPath: string, type?: ManagerType): Promise<Store> {
  const path = resolve(givenPath);
  const stats = statIfPresent(path);
  if (stats === undefined) return missingStore(type ?? 'OnDisk', path);
  const store = await readPresentStore(path, type ?? (stats.isDirectory() ? 'OnDisk' : 'SQLite'), stats);
  return { ...store, isReadOnly: refusalOf(path, constants.W_OK) === 'EROFS' };
}
