import { spawn } from 'node:child_process';
import { makeScratchFolder, UserError } from '@parsec-conformance/support';
import type { DeviceCopy } from '../current-copy.js';
import { unpackArchive } from './unpack.js';

/** Removes the folder if this process dies without doing so, even by SIGKILL. Returns how to call that off. */
function removeOnDeath(folder: string): () => void {
  const watcher = spawn('/bin/sh', ['-c', 'read -r line; rm -rf -- "$1"', 'sh', folder], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // Without a shell, the folder is still removed on every ordinary exit.
  watcher.on('error', () => undefined);
  return () => void watcher.kill();
}

function replaceInStrings(value: unknown, replace: (text: string) => string): unknown {
  if (typeof value === 'string') return replace(value);
  if (Array.isArray(value)) return value.map((item) => replaceInStrings(item, replace));
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype)
    return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, replaceInStrings(item, replace)]),
  );
}

/**
 * Unpacks an archive, which holds secrets, into a private folder for as long as `use` runs.
 * In the result and in errors, paths in that folder become paths under the archive's name.
 */
export async function withArchive<T>(
  archive: string,
  use: (copy: DeviceCopy) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const scratch = makeScratchFolder();
  const callOff = removeOnDeath(scratch.path);
  const shown = (text: string): string => text.split(scratch.path).join(archive);
  try {
    const access = await unpackArchive(archive, scratch.path, signal);
    return replaceInStrings(await use({ root: scratch.path, access }), shown) as T;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw Object.assign(error, {
      message: shown(error.message),
      remedy: error.remedy && shown(error.remedy),
    });
  } finally {
    scratch.remove();
    callOff();
  }
}
