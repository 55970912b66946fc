import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, fileError, limits } from '@parsec-conformance/support';
import { cacheFolder } from '../cache/index.js';
import { UnavailableError } from '../unavailable.js';

export interface TreeFile {
  content: Buffer;
  executable?: boolean;
}

/**
 * Files by relative path. A build is made from one of these and keyed by its digest, so what is
 * compiled is exactly what was hashed, and no tool ever runs in the user's folder.
 */
export type FileTree = Map<string, TreeFile>;

export function textFile(text: string): TreeFile {
  return { content: Buffer.from(text) };
}

/** Version control, build output and this program's own output are large, and change on every run. */
function isGenerated(folder: string, name: string): boolean {
  const holds = (file: string): boolean => existsSync(join(folder, name, file));
  return (
    name.startsWith('.') ||
    join(folder, name) === cacheFolder() ||
    (name === 'target' && existsSync(join(folder, 'Cargo.toml'))) ||
    holds('CACHEDIR.TAG') ||
    (holds('results.json') && holds('junit.xml'))
  );
}

/** Reads a folder's regular files, through symbolic links, leaving out the folders named in `skipped`. */
export function readTree(root: string, skipped: readonly string[] = ['node_modules']): FileTree {
  const tree: FileTree = new Map();
  let bytes = 0;
  const visit = (relative: string, ancestors: readonly string[]): void => {
    const folder = join(root, relative);
    const real = realpathSync(folder);
    if (ancestors.includes(real)) return;
    for (const name of readdirSync(folder)) {
      const stats = statSync(join(folder, name), { throwIfNoEntry: false });
      if (stats?.isDirectory() && !skipped.includes(name) && !isGenerated(folder, name)) {
        visit(join(relative, name), [...ancestors, real]);
      }
      if (!stats?.isFile()) continue;
      bytes += stats.size;
      if (bytes > limits.sourceFolderBytes) {
        throw new UnavailableError(`${root} holds more than ${limits.sourceFolderBytes} bytes of source.`, {
          remedy: "Name the client's own folder, and move large files out of it.",
        });
      }
      const executable = (stats.mode & 0o100) !== 0;
      tree.set(join(relative, name), { content: readFileSync(join(folder, name)), executable });
    }
  };
  try {
    visit('', []);
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    const path = (error as NodeJS.ErrnoException).path ?? root;
    throw new UnavailableError(fileError('read', path, error).message, { cause: error });
  }
  return tree;
}

/** Adds the files of `added` to `tree`, under `folder`. */
export function addTree(tree: FileTree, folder: string, added: FileTree): FileTree {
  for (const [path, file] of added) tree.set(join(folder, path), file);
  return tree;
}

export function digestOf(tree: FileTree): string {
  const hash = createHash('sha256');
  for (const [path, { content, executable }] of [...tree].sort(([a], [b]) => (a < b ? -1 : 1))) {
    hash.update(JSON.stringify([path, content.length, executable ?? false])).update(content);
  }
  return hash.digest('hex');
}

/** Replaces a folder. Every file gets a new time stamp, so no tool can take an older build for current. */
export function writeTree(folder: string, tree: FileTree): void {
  rmSync(folder, { recursive: true, force: true });
  for (const [path, { content, executable }] of tree) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content, { mode: executable ? 0o755 : 0o644 });
  }
}
