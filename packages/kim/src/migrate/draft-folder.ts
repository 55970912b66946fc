// The new folder is built under another name beside its place, and renamed into it once it is complete.
import {
  chmodSync,
  chownSync,
  closeSync,
  constants,
  fsyncSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { codeOf, fileError, UserError } from '@parsec-conformance/support';
import { isWithin } from '../device/device-path.js';
import { refusalOf, statIfPresent } from '../store/files.js';
import type { Store } from '../store/store.js';

export interface Owner {
  readonly uid: number;
  /** -1 leaves the group as it is. */
  readonly gid: number;
}

function realPathOfNew(path: string): string {
  return statIfPresent(path) ? realpathSync(path) : join(realPathOfNew(dirname(path)), basename(path));
}

function nearestPresent(path: string): string {
  return statIfPresent(path) ? path : nearestPresent(dirname(path));
}

/** The draft needs a writable folder above `out`, and a mount point cannot be replaced by renaming. */
function requireRoomForDraft(out: string): void {
  const above = nearestPresent(dirname(out));
  const device = statIfPresent(out)?.dev;
  const isMountPoint = device !== undefined && device !== statSync(above).dev;
  if (!isMountPoint && refusalOf(above, constants.W_OK) === undefined) return;
  const cause = isMountPoint ? 'it is a mount point' : `${above} is not writable`;
  throw new UserError(`Cannot make ${out}: ${cause}.`, {
    remedy: 'Give --out a new folder inside one that you may write in.',
  });
}

export function requireFreeFolder(out: string, sources: readonly Store[]): void {
  const remedy = 'Give --out a new folder.';
  const holder = sources.find((store) => isWithin(realPathOfNew(store.path), realPathOfNew(out)));
  if (holder)
    throw new UserError(`${out} is inside the store ${holder.path}, which must not change.`, { remedy });
  requireRoomForDraft(out);
  try {
    const stats = lstatSync(out, { throwIfNoEntry: false });
    if (stats === undefined || (stats.isDirectory() && readdirSync(out).length === 0)) return;
  } catch (error) {
    throw fileError('use', out, error);
  }
  throw new UserError(`${out} already exists, and is not an empty folder.`, { remedy });
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** A run that was killed leaves its draft, with keys in it. */
function removeAbandonedDrafts(parent: string, prefix: string): void {
  for (const name of readdirSync(parent).filter((entry) => entry.startsWith(prefix))) {
    const pid = /^(\d+)-\w{6}$/.exec(name.slice(prefix.length))?.[1];
    if (pid !== undefined && !isRunning(Number(pid)))
      rmSync(join(parent, name), { recursive: true, force: true });
  }
}

function sync(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Children first, so that the new owner cannot get into a folder while we still work in it. */
function seal(path: string, owner: Owner | undefined, isShared: (folder: string) => boolean): void {
  const isFolder = statSync(path).isDirectory();
  if (isFolder) for (const name of readdirSync(path)) seal(join(path, name), owner, isShared);
  const shared = isFolder && isShared(path);
  chmodSync(path, shared ? 0o755 : isFolder ? 0o700 : 0o600);
  sync(path);
  if (owner && !shared) chownSync(path, owner.uid, owner.gid);
}

/**
 * Makes `out` appear complete or not at all, with modes 0700 and 0600. The folders for which `isShared` holds, given
 * their paths within `out`, get mode 0755 and stay ours.
 */
export async function withDraftFolder(
  out: string,
  owner: Owner | undefined,
  isShared: (folder: string) => boolean,
  fill: (draft: string) => Promise<void>,
): Promise<void> {
  const parent = dirname(out);
  const prefix = `.${basename(out).slice(0, 50)}.partial-`;
  // Until the rename is safely on the disk, a failure takes everything back.
  let draft: string | undefined;
  try {
    mkdirSync(parent, { recursive: true });
    removeAbandonedDrafts(parent, prefix);
    draft = mkdtempSync(join(parent, `${prefix}${process.pid}-`));
    const top = draft;
    await fill(top);
    seal(top, owner, (folder) => isShared(relative(top, folder)));
    renameSync(draft, out);
    draft = out;
    sync(parent);
  } catch (error) {
    if (draft !== undefined) rmSync(draft, { recursive: true, force: true });
    throw codeOf(error) === undefined ? error : fileError('write', out, error);
  }
}
