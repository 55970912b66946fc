import { appendFileSync, cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { runTool } from '../process/index.js';
import type { ServiceRelease } from './releases.js';
import { type FetchOptions, networkRemedy, unpackCrate } from './unpack-crate.js';

/** Puts a release's source, with a lock file that compiles, under `parent`. `cargo install` cannot change a lock file. */
export async function fetchServiceSource(
  { version, lockUpdates }: ServiceRelease,
  parent: string,
  options: FetchOptions,
): Promise<string> {
  const source = join(parent, `parsec-service-${version}`);
  const step = { ...options, doing: `Fetching parsec-service ${version}`, remedy: networkRemedy };
  const unpacked = await unpackCrate('parsec-service', version, options);
  rmSync(source, { recursive: true, force: true });
  cpSync(unpacked, source, { recursive: true, preserveTimestamps: true });
  // Or a workspace in a folder above the cache would claim it.
  appendFileSync(join(source, 'Cargo.toml'), '\n[workspace]\n');
  for (const [locked, wanted] of Object.entries(lockUpdates)) {
    const args = ['update', '--package', locked, '--precise', wanted];
    await runTool('cargo', args, { ...step, progress: undefined, cwd: source });
  }
  return source;
}
