import type { PreparedClient, PrepareOptions } from '../adapter.js';
import { parseClientId } from './client-id.js';
import { processLauncher } from './launch.js';
import { nodeAdapterPath, nodeClientFolder, nodeClientVersion } from './node.js';

// Loaded on demand: a run of the Node client needs neither a TOML parser nor the cache.
const compiledClients = {
  rust: async () => ({
    project: (await import('./rust-project.js')).rustProject,
    build: (await import('./rust-build.js')).buildRustAdapter,
  }),
  go: async () => ({
    project: (await import('./go-project.js')).goProject,
    build: (await import('./go-build.js')).buildGoAdapter,
  }),
};

/**
 * Builds a client's adapter, or finds it in the cache. A malformed id is a `UserError`; a client that
 * cannot be had or built here is an `UnavailableError`.
 */
export async function prepareClient(id: string, options: PrepareOptions = {}): Promise<PreparedClient> {
  const client = parseClientId(id);
  options.signal?.throwIfAborted();
  if (options.runtime === 'container') {
    return (await import('../containers/clients.js')).prepareClientImage(id, client, options);
  }
  const { language } = client;
  if (language === 'exec') {
    return { id, language, version: undefined, launch: processLauncher('/bin/sh', ['-c', client.command]) };
  }
  if (language === 'node') {
    const args = [nodeAdapterPath, nodeClientFolder(client.folder)];
    const version = nodeClientVersion(client.folder);
    // Node would parse these certificates at every start, which can double it, and a Unix socket needs none.
    const launch = processLauncher(process.execPath, args, { NODE_EXTRA_CA_CERTS: undefined });
    return { id, language, version, launch };
  }
  const { project, build } = await compiledClients[language]();
  const planned = project(client.source);
  return {
    id,
    language,
    version: planned.version,
    launch: processLauncher(await build(planned, options), []),
  };
}
