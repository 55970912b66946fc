import { isAbsolute, relative, resolve } from 'node:path';
import { isWithin, resolveUnderRoot } from '../device/device-path.js';
import type { ManagerType } from '../identifiers.js';
import type { Release } from '../releases.js';
import { type ManagerConfig, type ServiceConfig, textAt } from './read-config.js';

const defaultDatabasePath = '/var/lib/parsec/kim-mappings/sqlite/sqlite-key-info-manager.sqlite3';

/** Where a service's files are on this machine. */
export interface ServicePaths {
  /** The service's working directory. */
  readonly workdir: string;
  /** A folder that holds a copy of the device's files, and stands for its `/`. */
  readonly root?: string;
}

export interface StoreLocation {
  /** The name of the key manager. */
  readonly manager: string;
  readonly type: ManagerType;
  readonly path: string;
  /** Whether the config leaves the path to the release. */
  readonly isDefault: boolean;
}

/** Where a path that the service is given leads on this machine. */
export function locate(path: string, { workdir, root }: ServicePaths): string {
  if (root === undefined) return resolve(workdir, path);
  if (isAbsolute(path)) return resolveUnderRoot(resolve(root), path);
  return isWithin(root, workdir)
    ? resolveUnderRoot(resolve(root), `${relative(root, workdir)}/${path}`)
    : resolve(workdir, path);
}

function locateStore(
  { name, type, table }: ManagerConfig,
  release: Release,
  servicePaths: ServicePaths,
): StoreLocation {
  const given = textAt(table, type === 'SQLite' ? 'sqlite_db_path' : 'store_path');
  const path = given ?? (type === 'SQLite' ? defaultDatabasePath : release.defaultStorePath);
  return { manager: name, type, path: locate(path, servicePaths), isDefault: given === undefined };
}

/** The store of each key manager, in the config's order. The service loads them all, used or not. */
export function locateStores(
  config: ServiceConfig,
  release: Release,
  servicePaths: ServicePaths,
): StoreLocation[] {
  return config.managers.map((manager) => locateStore(manager, release, servicePaths));
}
