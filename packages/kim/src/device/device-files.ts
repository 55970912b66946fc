import { type Dirent, readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { decodeText, fileError, limits, UserError } from '@parsec-conformance/support';
import { permissionDenied, readSmallFile, statIfPresent } from '../store/files.js';
import { resolveUnderRoot } from './device-path.js';

/** Reads files by the paths that they have on the device, which is this machine or a copy under `root`. */
export class DeviceFiles {
  readonly #root: string;

  constructor(root: string | undefined) {
    this.#root = root ?? '/';
  }

  localPath(path: string): string {
    return resolveUnderRoot(this.#root, path);
  }

  /** The device's path with every link followed. */
  realPath(path: string): string {
    return join('/', relative(this.#root, this.localPath(path)));
  }

  isFolder(path: string): boolean {
    return statIfPresent(this.localPath(path))?.isDirectory() ?? false;
  }

  /** Sorted by name; none if there is no such folder. */
  list(folder: string): Dirent[] {
    try {
      const entries = this.isFolder(folder)
        ? readdirSync(this.localPath(folder), { withFileTypes: true })
        : [];
      return entries.sort((one, other) => (one.name < other.name ? -1 : 1));
    } catch (error) {
      throw fileError('list', this.localPath(folder), error);
    }
  }

  /** Gives nothing if there is no such file. A link to /dev/null reads as empty, in a copy too. */
  text(path: string): string | undefined {
    if (this.realPath(path) === '/dev/null') return '';
    const local = this.localPath(path);
    const stats = statIfPresent(local);
    if (!stats?.isFile()) return undefined;
    if (stats.size > limits.systemFileBytes)
      throw new UserError(`${local} has ${stats.size} bytes; the limit is ${limits.systemFileBytes}.`);
    const { bytes } = readSmallFile(local, limits.systemFileBytes);
    if (bytes === undefined) throw permissionDenied(local);
    try {
      return decodeText(bytes, local);
    } catch {
      // Comments and users' full names are often in a legacy encoding, and the system does not mind.
      return bytes.toString();
    }
  }
}
