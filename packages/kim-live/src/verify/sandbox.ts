import { join, resolve } from 'node:path';
import {
  authenticatorNumbers,
  type ServiceConfig,
  type StoreLocation,
  type TomlTable,
} from '@parsec-conformance/kim';
import { isTable, UserError } from '@parsec-conformance/support';
import type { StorePlace } from '../observe/erasures.js';
import { adminName } from '../observe/listing.js';
import type { ObserveOptions } from '../observe/observe.js';
import { runSql } from '../sqlite.js';
import { mapTables } from './allowed-config.js';
import { copyKeyFiles, copyStore } from './private-copy.js';

export interface Original {
  config: ServiceConfig;
  workdir: string;
  /** One for each of the config's managers. */
  stores: readonly StoreLocation[];
}

export type Sandbox = Pick<ObserveOptions, 'workdir' | 'config' | 'stores' | 'realAuthenticator'>;

const requestTimeoutMs = 30_000n;

/** Sets a key that is text or absent. One of another type stays, and the service stops at it unread. */
function withText(table: TomlTable, key: string, text: string): TomlTable {
  return table[key] === undefined || typeof table[key] === 'string' ? { ...table, [key]: text } : table;
}

function redirectManager(table: TomlTable, copy: string): TomlTable {
  const type = table['manager_type'];
  if (typeof type === 'string' && type !== 'OnDisk' && type !== 'SQLite') {
    throw new UserError(`The store of a key manager of type "${type}" cannot be located.`, {
      remedy: 'Only OnDisk and SQLite stores can be copied. If the name is a typo, kim check says more.',
    });
  }
  return withText(withText(table, 'store_path', copy), 'sqlite_db_path', copy);
}

function anchorLibrary(table: TomlTable, workdir: string): TomlTable {
  const path = table['library_path'];
  return typeof path === 'string' && path.includes('/')
    ? { ...table, library_path: resolve(workdir, path) }
    : table;
}

/** Trades two authenticators' rows, so that Direct reaches exactly the keys that the configured one would. */
async function swapWithDirect(database: string, authenticator: number): Promise<void> {
  const direct = authenticatorNumbers.Direct;
  const parked = -1000;
  const moves = [
    [direct, parked],
    [authenticator, direct],
    [parked, authenticator],
  ];
  const sql = moves.map(
    ([from, to]) => `UPDATE key_mapping SET authenticator_id = ${to} WHERE authenticator_id = ${from};`,
  );
  try {
    await runSql(database, sql.join(''));
  } catch (error) {
    // A database that is missing or broken is left for the service to refuse.
    if (!(error instanceof Error && error.name === 'SQLite3Error')) throw error;
  }
}

function forObserving(document: TomlTable, asDirect: boolean): TomlTable {
  const { listener, authenticator } = document;
  const direct = { auth_type: 'Direct', admins: [{ name: adminName }] };
  return {
    ...document,
    // The usual 200 ms would make a key look unusable on a busy machine.
    ...(isTable(listener) &&
      typeof listener['timeout'] === 'bigint' &&
      listener['timeout'] >= 0n && {
        listener: { ...listener, timeout: requestTimeoutMs },
      }),
    ...(asDirect && isTable(authenticator) && { authenticator: direct }),
  };
}

/**
 * Copies a service's files into `folder`, and makes a config in which every store's path leads there.
 * With `asDirect`, the direct authenticator stands in for the configured one, so that we can be any application.
 */
export async function makeSandbox(
  original: Original,
  document: TomlTable,
  folder: string,
  asDirect: boolean,
): Promise<Sandbox> {
  const { config } = original;
  const workdir = join(folder, 'work');
  copyKeyFiles(original.workdir, workdir);
  const copies = new Map<string, StorePlace>();
  const copyOfManager = new Map<TomlTable, string>();
  for (const [index, store] of original.stores.entries()) {
    const copy = copies.get(store.path) ?? {
      type: store.type,
      path: await copyStore(store, join(folder, `store-${index}`)),
    };
    copies.set(store.path, copy);
    copyOfManager.set(config.managers[index]!.table, copy.path);
  }
  const stores = [...copies.values()];

  const realAuthenticator = asDirect ? config.authenticator : undefined;
  if (realAuthenticator !== undefined && realAuthenticator !== 'Direct') {
    for (const { path, type } of stores) {
      if (type === 'SQLite') await swapWithDirect(path, authenticatorNumbers[realAuthenticator]);
    }
  }
  const redirected = mapTables(document, 'key_manager', (table) =>
    redirectManager(table, copyOfManager.get(table) ?? join(folder, 'no-store')),
  );
  const anchored = mapTables(redirected, 'provider', (table) => anchorLibrary(table, original.workdir));
  return {
    workdir,
    stores,
    realAuthenticator,
    config: forObserving(anchored, realAuthenticator !== undefined),
  };
}
