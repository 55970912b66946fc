import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as client from 'parsec-node-client';

export type Api = typeof client;

type Exports = string | { [condition: string]: Exports | undefined };

interface Manifest {
  name?: string;
  version?: string;
  main?: string;
  exports?: Exports;
}

function entryOf(exports: Exports | undefined): string | undefined {
  if (typeof exports !== 'object') return exports;
  return entryOf(exports['.'] ?? exports['node'] ?? exports['import'] ?? exports['default']);
}

function readManifest(path: string): Manifest {
  try {
    // The decoder drops a byte order mark, as npm does.
    return JSON.parse(new TextDecoder().decode(readFileSync(path))) as Manifest;
  } catch (cause) {
    throw new Error(`Cannot read ${path}: ${(cause as Error).message}`, { cause });
  }
}

/** An older release of the client lacks some of these. */
export function capabilitiesOf(api: Api): string[] {
  const has = {
    change_provider: 'setProvider' in api.ParsecClient.prototype,
    change_auth: 'setCredentials' in api.ParsecClient.prototype,
    concurrent_calls: true,
    workload_api: 'fetchJwtSvid' in api,
  };
  return Object.entries(has).flatMap(([name, isThere]) => (isThere ? [name] : []));
}

/** Loads the client package in `folder` by the entry point that its package.json names. */
export async function loadLibrary(folder: string): Promise<{ name: string; version: string; api: Api }> {
  const {
    name = 'unnamed',
    version = '0.0.0',
    main = 'index.js',
    exports,
  } = readManifest(resolve(folder, 'package.json'));
  const entry = resolve(folder, entryOf(exports) ?? main);
  if (!existsSync(entry)) throw new Error(`${entry} does not exist. Build the package in ${folder} first.`);
  const api = (await import(pathToFileURL(entry).href).catch((cause: Error) => {
    throw new Error(
      `Cannot load ${entry}: ${cause.message}\nInstall the package's dependencies and build it.`,
      { cause },
    );
  })) as Api;
  for (const member of ['ParsecClient', 'ParsecError', 'ServiceError']) {
    if (!(member in api))
      throw new Error(`${entry} does not export ${member}, so it needs an adapter of its own.`);
  }
  return { name, version, api };
}
