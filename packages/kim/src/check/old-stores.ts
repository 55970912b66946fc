// Finds the stores that held keys before the upgrade, and that the new release will not open.
import { isAbsolute } from 'node:path';
import { groupBy } from '@parsec-conformance/support';
import { locate, locateStores, type ServicePaths } from '../config/locate.js';
import { textAt } from '../config/read-config.js';
import { type Release, releases } from '../releases.js';
import { statIfPresent } from '../store/files.js';
import type { StoreCache } from '../store/store-cache.js';
import { isNamed, keyIdentity, type Store, type StoreRecord } from '../store/store.js';
import { isConvertedTpmKey } from './key-material.js';
import { type Deployment, storesOf } from './startup.js';

export function hasClientKeys({ records }: Store): boolean {
  return records.some(({ internal }) => !internal);
}

/** Whether the config names a kind of store that the release does not have, and so is not the one it ran with. */
export function isConfigTooNew({ config }: Pick<Deployment, 'config'>, release: Release): boolean {
  return config.managers.some(({ type }) => !release.managerTypes.includes(type));
}

/** Where every release keeps a store whose path the config leaves out. */
function defaultPaths({ config, release }: Deployment, servicePaths: ServicePaths): string[] {
  const managers = [{ name: '', type: 'SQLite', table: {} } as const];
  return [
    ...releases.map(({ defaultStorePath }) => locate(defaultStorePath, servicePaths)),
    ...locateStores({ ...config, managers }, release, servicePaths).map(({ path }) => path),
  ];
}

/**
 * Finds stores that the config does not lead to, but an earlier config may have: at a path setting that its manager
 * ignores, at a default path, or in the working directory.
 */
export async function findOtherStores(
  deployment: Deployment,
  servicePaths: ServicePaths,
  cache: StoreCache,
): Promise<Store[]> {
  const { config, managers } = deployment;
  const named = config.managers.flatMap(({ table }) =>
    ['store_path', 'sqlite_db_path'].flatMap((key) => textAt(table, key) ?? []),
  );
  const opened = storesOf(deployment);
  // For a working directory that was copied from a device, this machine's default paths mean nothing.
  const hasDevicePaths =
    servicePaths.root !== undefined ||
    managers.some(({ isDefault }) => isDefault) ||
    (named.some((path) => isAbsolute(path)) && !opened.some(hasClientKeys));
  const paths = [
    ...[...named, './mappings', './mappings.sqlite3'].map((path) => locate(path, servicePaths)),
    ...(hasDevicePaths ? defaultPaths(deployment, servicePaths) : []),
  ];
  const found = new Set<Store>();
  for (const path of new Set(paths)) if (statIfPresent(path)) found.add(await cache.read(path));
  return [...found].filter(
    (store) => opened.every(({ path }) => path !== store.path) && !opened.includes(store),
  );
}

/** A migration may have reversed the id, and the service converts a TPM context when it is first used. */
function isSameKey(old: StoreRecord, current: StoreRecord): boolean {
  if (old.content === undefined || current.content === undefined) return true;
  const id = Buffer.from(current.content.id);
  return (
    id.equals(old.content.id) || id.equals(old.content.id.toReversed()) || isConvertedTpmKey(old, current)
  );
}

/** The keys of an old store that are in none of the new ones. Another key of the same name does not count. */
export function keysOnlyIn(old: Store, stores: readonly Store[]): StoreRecord[] {
  const byIdentity = groupBy(
    stores.flatMap(({ records }) => records),
    keyIdentity,
  );
  const isCarried = (record: StoreRecord): boolean =>
    byIdentity.get(keyIdentity(record))?.some((current) => isSameKey(record, current)) ?? false;
  return old.records.filter((record) => isNamed(record) && !record.internal && !isCarried(record));
}
