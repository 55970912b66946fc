import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { askTool } from '../process/index.js';

export interface Libclang {
  path: string;
  /** The major version, which is all that the name of the file reliably gives. */
  version: string;
}

const anyName = /^libclang(-[\d.]+)?\.(so(\.\d+)*|dylib)$/;
// The development package brings this name, and with it the headers that libclang needs.
const developmentName = /^libclang\.(so|dylib)$/;

function entriesNewestFirst(folder: string, pattern: RegExp): string[] {
  const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  return names
    .filter((name) => pattern.test(name))
    .sort((one, other) => other.localeCompare(one, 'en', { numeric: true }))
    .map((name) => join(folder, name));
}

async function candidates(): Promise<string[]> {
  const chosen = process.env['LIBCLANG_PATH'];
  if (chosen) return anyName.test(basename(chosen)) ? [chosen] : entriesNewestFirst(chosen, anyName);
  const resources = await askTool('clang', ['-print-resource-dir'], { cwd: '/' });
  const folders = [
    ...(resources ? [resolve(resources, '../..')] : []),
    ...entriesNewestFirst('/usr/lib', /^llvm-?\d+$/).map((folder) => join(folder, 'lib')),
    ...['/usr/lib64', '/usr/lib', '/usr/local/lib', '/opt/homebrew/opt/llvm/lib', '/usr/local/opt/llvm/lib'],
  ];
  return folders.flatMap((folder) => entriesNewestFirst(folder, developmentName));
}

/**
 * The libclang that builds are told to use: the one in LIBCLANG_PATH, or else that of the `clang` on the PATH,
 * or else the newest. Left to itself, bindgen could choose one that the cache key does not name.
 */
export async function findLibclang(): Promise<Libclang | undefined> {
  const found = (await candidates()).find((path) => existsSync(path));
  if (found === undefined) return undefined;
  const path = realpathSync(found);
  const version =
    /^libclang(?:-|\.so\.)(\d+)/.exec(basename(path))?.[1] ??
    /version (\d+)/.exec((await askTool('clang', ['--version'], { cwd: '/' })) ?? '')?.[1];
  return { path, version: version ?? 'unknown' };
}
