import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fileError } from './errors.js';

const packageRoot = fileURLToPath(new URL('../../..', import.meta.url));

/** The path of something that ships with this package, such as `fixtures/cases`. Never write there. */
export function shippedPath(...parts: string[]): string {
  return join(packageRoot, ...parts);
}

export interface ScratchFolder {
  readonly path: string;
  remove(): void;
}

// A socket path holds 103 bytes on macOS and 107 on Linux, and goes into a URI unescaped.
const socketSafePath = /^[\w/.-]{1,48}$/;
const activeFolders = new Set<ScratchFolder>();

function removeAll(): void {
  for (const folder of activeFolders) folder.remove();
}

/** A private temporary folder whose path suits Unix sockets. It is removed at exit, at the latest. */
export function makeScratchFolder(preferredParent: string = tmpdir()): ScratchFolder {
  let parent = preferredParent;
  try {
    parent = realpathSync(parent);
    if (!socketSafePath.test(parent)) parent = realpathSync('/tmp');
    const folder: ScratchFolder = {
      path: mkdtempSync(join(parent, 'parsec-')),
      remove() {
        rmSync(folder.path, { recursive: true, force: true, maxRetries: 3 });
        activeFolders.delete(folder);
        if (activeFolders.size === 0) process.off('exit', removeAll);
      },
    };
    if (activeFolders.size === 0) process.on('exit', removeAll);
    activeFolders.add(folder);
    return folder;
  } catch (error) {
    throw fileError('make a temporary folder in', parent, error);
  }
}
