import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { limits, UserError } from '@parsec-conformance/support';
import { decodeFileName } from '../format/names.js';
import { readSmallFile } from './files.js';
import { readStore } from './read-store.js';
import { isNamed, type Store } from './store.js';

/** Enough to reach the default database from the root of a device's copy. */
const maxDepth = 6;

function entriesOf(folder: string): { path: string; name: string; isFolder: boolean; isFile: boolean }[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).map((entry) => ({
      path: join(folder, entry.name),
      name: entry.name,
      isFolder: entry.isDirectory(),
      isFile: entry.isFile(),
    }));
  } catch {
    return [];
  }
}

function hasProviderFolders(folder: string): boolean {
  return entriesOf(folder)
    .filter(({ name, isFolder }) => isFolder && decodeFileName(name) !== undefined)
    .some(({ path }) => entriesOf(path).some(({ name, isFolder }) => isFolder && /^[0-5]$/.test(name)));
}

/** SQLite keeps the text of its schema in the first pages. */
function looksLikeDatabase(path: string): boolean {
  const { bytes } = readSmallFile(path, 16 * 1024);
  return bytes?.toString('latin1', 0, 15) === 'SQLite format 3' && bytes.includes('key_mapping');
}

/** The key stores below a folder. Links are not followed. */
export async function findStoresBelow(top: string): Promise<Store[]> {
  const stores: Store[] = [];
  const pending = [{ folder: top, depth: 1 }];
  for (const { folder, depth } of pending) {
    if (pending.length > limits.storeSearchFolders) {
      throw new UserError(
        `${top} is not a key store, and has more than ${limits.storeSearchFolders} folders to search.`,
        {
          remedy: 'Name the store itself.',
        },
      );
    }
    for (const { path, isFolder, isFile } of entriesOf(folder)) {
      const isCandidate = isFolder ? hasProviderFolders(path) : isFile && looksLikeDatabase(path);
      const store = isCandidate ? await readStore(path) : undefined;
      if (store && (isFile || store.records.some(isNamed))) stores.push(store);
      else if (isFolder && depth < maxDepth) pending.push({ folder: path, depth: depth + 1 });
    }
  }
  return stores;
}
