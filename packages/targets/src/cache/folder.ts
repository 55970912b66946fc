import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { codeOf, fileError } from '@parsec-conformance/support';
import { UnavailableError } from '../unavailable.js';

/** Where builds are kept. Deleting the folder costs nothing but time. */
export function cacheFolder(): string {
  const { PARSEC_CONFORMANCE_CACHE: chosen, XDG_CACHE_HOME: xdg } = process.env;
  if (chosen) return resolve(chosen);
  // The XDG specification says to ignore a relative path.
  return join(xdg && isAbsolute(xdg) ? xdg : join(homedir(), '.cache'), 'parsec-conformance');
}

/** Gives a failed file operation in the cache its remedy, and leaves other errors as they are. */
export function cacheError(error: unknown): unknown {
  if (!codeOf(error)?.startsWith('E')) return error;
  return new UnavailableError(fileError('write to the cache in', cacheFolder(), error).message, {
    remedy: 'Set PARSEC_CONFORMANCE_CACHE to a folder that you can write to, on a disk with room.',
    cause: error,
  });
}
