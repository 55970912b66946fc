import { realpathSync } from 'node:fs';
import type { ManagerType } from '../identifiers.js';
import { statIfPresent } from './files.js';
import { readStore } from './read-store.js';
import type { Store } from './store.js';

/** Reads each store once, however many managers, configs or links lead to it. */
export class StoreCache {
  readonly #stores = new Map<string, Store>();

  /** Without `given`, a file is read as a SQLite store and anything else as an on-disk one. */
  async read(path: string, given?: ManagerType): Promise<Store> {
    const stats = statIfPresent(path);
    const type = given ?? (stats?.isFile() ? 'SQLite' : 'OnDisk');
    const identity = `${type} ${stats ? realpathSync(path) : path}`;
    const store = this.#stores.get(identity) ?? (await readStore(path, type));
    this.#stores.set(identity, store);
    return store;
  }

  async attach<T extends { path: string; type: ManagerType }>(
    locations: readonly T[],
  ): Promise<(T & { store: Store })[]> {
    const attached = [];
    for (const location of locations)
      attached.push({ ...location, store: await this.read(location.path, location.type) });
    return attached;
  }
}
