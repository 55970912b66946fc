import { chmodSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileError } from './errors.js';

/** The permission bits of a file, or nothing if they cannot be read. */
export function fileMode(path: string): number | undefined {
  try {
    return statSync(path).mode & 0o777;
  } catch {
    return undefined;
  }
}

/** Replaces a file atomically, and creates its folder if needed. Without `mode`, an existing file keeps its own. */
export function writeFileAtomically(path: string, content: string | Uint8Array, mode?: number): void {
  const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
  const keptMode = mode === undefined ? fileMode(path) : undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(temporary, content, { mode: mode ?? keptMode });
      // The umask applies to new files only.
      if (keptMode !== undefined) chmodSync(temporary, keptMode);
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch (error) {
    throw fileError('write', path, error);
  }
}
