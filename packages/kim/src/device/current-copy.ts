// The copy of a device that is being read. It is kept per call, and not passed down, so that no reader of a
// store or key file can forget it and follow a link out of the copy.
import { AsyncLocalStorage } from 'node:async_hooks';
import { realpathSync } from 'node:fs';
import type { Access } from '../store/files.js';
import { resolveUnderRoot } from './device-path.js';

export interface DeviceCopy {
  readonly root: string;
  /** For an unpacked archive: the owners and modes that it recorded, by the device's paths. */
  readonly access?: ReadonlyMap<string, Access>;
}

const current = new AsyncLocalStorage<DeviceCopy>();

export function withCurrentCopy<T>(copy: DeviceCopy, use: () => T): T {
  return current.run(copy, use);
}

function devicePathOf(path: string | Buffer, { root }: DeviceCopy): string | undefined {
  const text = `${path.toString()}/`;
  return text.startsWith(`${root}/`) ? text.slice(root.length, -1) || '/' : undefined;
}

function hasNoLinks(path: string | Buffer): boolean {
  try {
    return realpathSync.native(path) === path.toString();
  } catch {
    return false;
  }
}

/** Follows the links of a path in the copy as the device would. Any other path is returned as it is. */
export function confineToCopy(path: string | Buffer): string | Buffer {
  const copy = current.getStore();
  const devicePath = copy && devicePathOf(path, copy);
  if (copy === undefined || devicePath === undefined || hasNoLinks(path)) return path;
  const resolved = resolveUnderRoot(copy.root, devicePath);
  // The bytes of a name that is not UTF-8 do not survive as text.
  return resolved === path.toString() ? path : resolved;
}

/** For a path without links. */
export function archivedAccess(path: string | Buffer): Access | undefined {
  const copy = current.getStore();
  return copy?.access?.get(devicePathOf(path, copy) ?? '');
}
