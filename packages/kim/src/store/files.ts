import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  type Stats,
  statSync,
} from 'node:fs';
import { codeOf, fileError, UserError } from '@parsec-conformance/support';
import { archivedAccess, confineToCopy } from '../device/current-copy.js';

export interface Access {
  readonly owner: number;
  readonly group: number;
  readonly mode: number;
}

/** More than any mapping or key file holds. The service ignores what trails a record, and so can we. */
const readLimitBytes = 1024 * 1024;

function accessOf(stats: Stats): Access {
  return { owner: stats.uid, group: stats.gid, mode: stats.mode };
}

/** The owner and mode that a path has on the device. Links are followed. */
export function accessAt(path: string | Buffer): Access {
  const confined = confineToCopy(path);
  return archivedAccess(confined) ?? accessOf(statSync(confined));
}

export function isDenied(error: unknown): boolean {
  return codeOf(error) === 'EACCES' || codeOf(error) === 'EPERM';
}

export function permissionDenied(path: string): UserError {
  return new UserError(`Cannot read ${path}: permission denied.`, {
    remedy: "Run the command as root or as the service's account.",
  });
}

/** The code of the error that we would get for using the path in this way, if any. */
export function refusalOf(path: string, mode: number): string | undefined {
  try {
    accessSync(path, mode);
    return undefined;
  } catch (error) {
    return codeOf(error);
  }
}

/** Follows links. A path that leads nowhere gives nothing; one that may not be looked at is an error. */
export function statIfPresent(path: string | Buffer): Stats | undefined {
  try {
    return statSync(confineToCopy(path), { throwIfNoEntry: false });
  } catch (error) {
    if (['ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes(codeOf(error) ?? '')) return undefined;
    throw isDenied(error) ? permissionDenied(path.toString()) : fileError('look at', path.toString(), error);
  }
}

/** Reads a mapping or key file, or the start of another. `bytes` is absent if permission is denied. */
export function readSmallFile(
  path: string | Buffer,
  maxBytes = readLimitBytes,
): { bytes?: Buffer; access: Access } {
  const confined = confineToCopy(path);
  let descriptor: number | undefined;
  try {
    // Non-blocking, so that a named pipe in a file's place cannot hang us.
    descriptor = openSync(confined, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    const bytes = Buffer.allocUnsafe(stats.isFile() ? Math.min(stats.size, maxBytes) : 0);
    const length = bytes.length === 0 ? 0 : readSync(descriptor, bytes, 0, bytes.length, 0);
    return { bytes: bytes.subarray(0, length), access: archivedAccess(confined) ?? accessOf(stats) };
  } catch (error) {
    const stats = isDenied(error) ? statIfPresent(path) : undefined;
    if (stats) return { access: accessOf(stats) };
    throw fileError('read', path.toString(), error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
