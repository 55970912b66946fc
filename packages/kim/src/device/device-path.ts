import { lstatSync, readlinkSync } from 'node:fs';
import { join, posix, relative, resolve, sep } from 'node:path';

/** Linux gives up on a path after this many links. */
const maxLinks = 40;

export function isWithin(folder: string, path: string): boolean {
  return relative(folder, path).split(sep)[0] !== '..';
}

function linkTarget(path: string): string | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Follows every link in a device's path, never above its `/`. Gives nothing if the links form a loop. */
export function followLinks(
  devicePath: string,
  targetOf: (devicePath: string) => string | undefined,
): string | undefined {
  const pending = devicePath.split('/').reverse();
  let reached = '/';
  for (let links = 0; pending.length > 0;) {
    const next = posix.resolve(reached, pending.pop() ?? '');
    const target = next === '/' ? undefined : targetOf(next);
    if (target === undefined) {
      reached = next;
      continue;
    }
    if (++links > maxLinks) return undefined;
    pending.push(...target.split('/').reverse());
    reached = target.startsWith('/') ? '/' : posix.dirname(next);
  }
  return reached;
}

/** Resolves a device's path within a copy of it. An absolute link there means the device's `/`, not ours. */
export function resolveUnderRoot(root: string, devicePath: string): string {
  const reached = followLinks(devicePath, (path) => linkTarget(join(root, path)));
  // A link in a loop must not be left for this machine to follow, since it may lead somewhere here.
  return resolve(join(root, reached ?? `(loop of links)/${posix.resolve('/', devicePath)}`));
}
