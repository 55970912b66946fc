// Links are followed and never copied: through one, the service could erase the original's mappings.
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { confineToCopy, isKeyFileName, type StoreLocation, takeSnapshot } from '@parsec-conformance/kim';
import { codeOf, fileError, UserError } from '@parsec-conformance/support';

// Application, provider, key. The service looks no deeper, so a loop of links ends here too.
const storeDepth = 3;

function targetOf(path: Buffer | string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

/** Whether a file stands where a missing path needs a folder. */
function isObstructed(path: string): boolean {
  if (targetOf(path) !== undefined) return false;
  return targetOf(dirname(path))?.isDirectory() === false || isObstructed(dirname(path));
}

/** Paths are bytes, since a name that is not UTF-8 stops the service and has to be copied as it is. */
function copyTree(path: Buffer, copy: Buffer, depth: number): void {
  const source = Buffer.from(confineToCopy(path));
  const stats = targetOf(source);
  if (stats?.isFile()) {
    copyFileSync(source, copy);
    chmodSync(copy, 0o600);
  } else if (stats?.isDirectory()) {
    mkdirSync(copy, { mode: 0o700 });
    for (const name of depth > 0 ? readdirSync(source, { encoding: 'buffer' }) : []) {
      const below = (folder: Buffer): Buffer => Buffer.concat([folder, Buffer.from('/'), name]);
      copyTree(below(source), below(copy), depth - 1);
    }
  }
}

function copyError(path: string, error: unknown): UserError {
  const failed = fileError('make a private copy of', path, error);
  if (codeOf(error) !== 'EACCES') return failed;
  return new UserError(failed.message, {
    remedy: "Run this as the service's account, or as root.",
    cause: error,
  });
}

/** Copies a store into a new `folder`, and returns the path at which the service is to look for it. */
export async function copyStore({ path, type }: StoreLocation, folder: string): Promise<string> {
  const copy = join(folder, 'store');
  try {
    mkdirSync(folder, { mode: 0o700 });
    if (type === 'SQLite' && targetOf(path)?.isFile()) return (await takeSnapshot(path, folder)).path;
    if (isObstructed(path)) {
      // The service has to meet the same obstacle.
      writeFileSync(copy, '');
      return join(copy, 'store');
    }
    copyTree(Buffer.from(path), Buffer.from(copy), type === 'OnDisk' ? storeDepth : 0);
    return copy;
  } catch (error) {
    throw copyError(path, error);
  }
}

/** Copies the Mbed Crypto key files of a working directory, and nothing else of it. */
export function copyKeyFiles(workdir: string, copy: string): void {
  try {
    mkdirSync(copy, { mode: 0o700 });
    for (const name of readdirSync(workdir).filter(isKeyFileName)) {
      copyTree(Buffer.from(join(workdir, name)), Buffer.from(join(copy, name)), 0);
    }
  } catch (error) {
    throw copyError(workdir, error);
  }
}
