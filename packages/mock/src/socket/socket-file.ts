// A socket file that appears only once it accepts connections, replaces only a stale socket, and is removed on close.
import { once } from 'node:events';
import { chmodSync, linkSync, lstatSync, renameSync, rmSync, type Stats, statSync } from 'node:fs';
import { connect, type Server } from 'node:net';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, fileError, UserError } from '@parsec-conformance/support';
import { setRealTimeout } from '../real-timers.js';

const maxPathBytes = process.platform === 'linux' ? 107 : 103;
// Node's default of 511 would turn away a burst of clients. The kernel may cap it lower.
const backlog = 4096;
const maxProbes = 50;
const probeIntervalMs = 10;

/** Node would silently cut a longer path short, and so use another file. */
export function checkSocketPath(path: string): void {
  const bytes = Buffer.byteLength(path);
  if (bytes === 0) throw new UserError('The path of a socket cannot be empty.');
  if (bytes <= maxPathBytes) return;
  throw new UserError(`${path} has ${bytes} bytes, and the limit for a socket path is ${maxPathBytes}.`, {
    remedy: 'Choose a shorter path, or a relative one.',
  });
}

/** Connects and hangs up. It returns the error if there is one. */
export async function probeSocket(path: string): Promise<unknown> {
  const socket = connect({ path });
  try {
    await once(socket, 'connect');
    return undefined;
  } catch (error) {
    return error;
  } finally {
    socket.destroy();
  }
}

/** A server that has just been killed can accept connections a moment longer. */
async function probeUntilRefused(path: string): Promise<unknown> {
  for (let count = 1; ; count += 1) {
    const error = await probeSocket(path);
    // A connection to an exiting server can also be reset.
    if (count === maxProbes || (error !== undefined && codeOf(error) !== 'ECONNRESET')) return error;
    await new Promise((resolve) => setRealTimeout(resolve, probeIntervalMs));
  }
}

function removeIfUnchanged(path: string, earlier: Stats): void {
  const now = lstatSync(path, { throwIfNoEntry: false });
  if (now?.isSocket() && now.ino === earlier.ino && now.mtimeMs === earlier.mtimeMs)
    rmSync(path, { force: true });
}

function inUse(path: string): UserError {
  return new UserError(`Another program is listening on ${path}.`, {
    remedy: 'Stop it, or choose another path.',
  });
}

async function removeStaleSocket(path: string): Promise<void> {
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (!found) return;
  if (!found.isSocket()) {
    throw new UserError(`${path} exists and is not a socket.`, {
      remedy: 'Move it, or choose another path.',
    });
  }
  const error = await probeUntilRefused(path);
  if (error === undefined || codeOf(error) === 'EAGAIN') throw inUse(path);
  if (codeOf(error) === 'ECONNREFUSED') removeIfUnchanged(path, found);
  else if (codeOf(error) !== 'ENOENT') throw fileError('tell whether anything listens on', path, error);
}

/** A random name in the folder of `path`, within the length limit. */
function temporaryPath(path: string, attemptsLeft: number = 100): string {
  const room = maxPathBytes - Buffer.byteLength(path) + Buffer.byteLength(basename(path));
  // Letters only: Node takes a name that reads as a number, such as .123 or 1e5, for a port.
  const letters = Array.from({ length: 12 }, () =>
    String.fromCharCode(0x61 + Math.floor(Math.random() * 26)),
  );
  const name = `.${letters.join('')}`.slice(-room);
  const temporary = join(dirname(path), name);
  const isTaken = name === basename(path) || lstatSync(temporary, { throwIfNoEntry: false });
  return isTaken && attemptsLeft > 0 ? temporaryPath(path, attemptsLeft - 1) : temporary;
}

/** Returns the previous mask, or nothing in a worker thread, which cannot set one. */
function trySetUmask(mask: number): number | undefined {
  try {
    return process.umask(mask);
  } catch {
    return undefined;
  }
}

function listenPrivately(server: Server, path: string): void {
  // In a worker, only the random name protects the socket until its mode is set.
  const mask = trySetUmask(0o177);
  try {
    server.listen({ path, backlog, exclusive: true });
  } finally {
    if (mask !== undefined) process.umask(mask);
  }
}

/** A link fails where a rename would replace what another process has just put there. */
function publish(temporary: string, path: string): void {
  try {
    linkSync(temporary, path);
    rmSync(temporary);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw inUse(path);
    // Some shared folders of virtual machines have no hard links.
    renameSync(temporary, path);
  }
}

/** Listens on a Unix socket with the given mode, and returns the function that removes its file. */
export async function listenOnPath(server: Server, path: string, mode: number): Promise<() => void> {
  checkSocketPath(path);
  try {
    // Node reports a missing folder as a lack of permission.
    statSync(dirname(path));
    await removeStaleSocket(path);
    const temporary = temporaryPath(path);
    listenPrivately(server, temporary);
    await once(server, 'listening');
    chmodSync(temporary, mode);
    const own = lstatSync(temporary);
    publish(temporary, path);
    // A failed accept, as when file descriptors run out, costs one client and not the server.
    server.on('error', () => undefined);
    const absolute = resolve(path);
    return () => removeIfUnchanged(absolute, own);
  } catch (error) {
    server.close();
    if (codeOf(error) !== 'ENOENT') throw fileError('listen on', path, error);
    throw new UserError(`Cannot listen on ${path}: its folder does not exist.`, { remedy: 'Make it first.' });
  }
}

/** For a new name in a folder that only this process writes to, where `listenOnPath` has nothing to guard against. */
export async function listenOnPrivatePath(server: Server, path: string, mode: number): Promise<void> {
  checkSocketPath(path);
  try {
    // The server removes this file when it closes.
    await once(server.listen({ path, backlog, exclusive: true }), 'listening');
    chmodSync(path, mode);
    server.on('error', () => undefined);
  } catch (error) {
    server.close();
    throw fileError('listen on', path, error);
  }
}
