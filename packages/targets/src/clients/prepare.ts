import type { PreparedClient, PrepareOptions } from '../adapter.js';
import { UnavailableError } from '../unavailable.js';
import { parseClientId } from './client-id.js';
import { processLauncher } from './launch.js';
import { nodeAdapterPath, nodeClientVersion } from './node.js';

/**
 * Builds a client's adapter, or finds it in the cache. A malformed id is a `UserError`; a client that
 * cannot be had or built here is an `UnavailableError`.
 */
export async function prepareClient(id: string, options: PrepareOptions = {}): Promise<PreparedClient> {
  const client = parseClientId(id);
  options.signal?.throwIfAborted();
  const { language } = client;
  if (language === 'exec') {
    return { id, language, version: undefined, launch: processLauncher('/bin/sh', ['-c', client.command]) };
  }
  if (language === 'node') {
    const args = client.folder === undefined ? [nodeAdapterPath] : [nodeAdapterPath, client.folder];
    const version = nodeClientVersion(client.folder);
    return { id, language, version, launch: processLauncher(process.execPath, args) };
  }
  throw new UnavailableError(`There is no adapter for ${id}.`);
}
