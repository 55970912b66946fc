// Unpacks an archive so that nothing is written, or later read, outside the folder. Links exist only in
// memory until the last entry is written, and each is then made to lead straight to its place in the folder.
import { appendFileSync, closeSync, linkSync, mkdirSync, openSync, symlinkSync, unlinkSync } from 'node:fs';
import { join, posix } from 'node:path';
import { codeOf, limits } from '@parsec-conformance/support';
import type { Access } from '../../store/files.js';
import { followLinks } from '../device-path.js';
import { archiveError, readTarEntries, type TarEntry } from './tar-entries.js';

class UnpackedTree {
  /** By the device's path. Our own files stay private, whatever these say. */
  readonly access = new Map<string, Access>();
  readonly #folders = new Set(['/']);
  readonly #files = new Set<string>();
  readonly #links = new Map<string, string>();
  readonly #archive: string;
  readonly #root: string;

  constructor(archive: string, root: string) {
    this.#archive = archive;
    this.#root = root;
  }

  async add({ name, type, linkTarget, access, content }: TarEntry): Promise<void> {
    const path = this.#pathOf(name);
    if (type === null) this.#refuse(`"${name}" is a sparse file, or another kind that is not supported`);
    this.#makeFolder(posix.dirname(path), access);
    if (type === 'directory') return this.#addFolder(path, access);
    if (this.#folders.has(path)) this.#refuse(`"${name}" is both a folder and a file`);
    const original = type === 'link' ? this.#pathOf(linkTarget) : undefined;
    // tar stores a file that it was given twice as a hard link to itself.
    if (original === path) return;
    this.#links.delete(path);
    if (this.#files.delete(path)) unlinkSync(join(this.#root, path));

    if (original !== undefined) this.#addHardLink(path, original);
    else if (type === 'symlink') this.#links.set(path, linkTarget);
    // This is what `tar -h` makes of a masked unit.
    else if (type === 'character-device') this.#links.set(path, '/dev/null');
    else if (type === 'file' || type === 'contiguous-file') await this.#addFile(path, content);
    this.access.set(path, access);
  }

  makeLinks(): void {
    for (const path of this.#links.keys()) {
      const target = this.#follow(path) ?? path;
      symlinkSync(posix.relative(posix.dirname(path), target) || '.', join(this.#root, path));
    }
  }

  #refuse(cause: string): never {
    throw archiveError(this.#archive, cause);
  }

  #follow(path: string): string | undefined {
    return followLinks(path, (candidate) => this.#links.get(candidate));
  }

  /** The entry's path on the device, with the links above it followed. */
  #pathOf(name: string): string {
    if (name.split('/').includes('..')) this.#refuse(`the path "${name}" has a ".."`);
    const path = posix.resolve('/', name);
    const parent = this.#follow(posix.dirname(path)) ?? this.#refuse(`"${name}" is under a loop of links`);
    return posix.join(parent, posix.basename(path));
  }

  /** A folder that has no entry of its own is taken to belong to the owner of what is in it. */
  #makeFolder(path: string, inside: Access): void {
    if (this.#folders.has(path)) return;
    if (path.length > 4096) this.#refuse('it has a path of more than 4096 characters');
    if (this.#files.has(path)) this.#refuse(`"${path}" is both a folder and a file`);
    if (this.#folders.size > limits.archiveEntries)
      this.#refuse(`it has more than the limit of ${limits.archiveEntries} entries`);
    this.#makeFolder(posix.dirname(path), inside);
    mkdirSync(join(this.#root, path), { mode: 0o700 });
    this.#folders.add(path);
    this.access.set(path, { ...inside, mode: 0o755 });
  }

  /** A link that is already there stays, as it does when tar unpacks with --keep-directory-symlink. */
  #addFolder(given: string, access: Access): void {
    const path = this.#follow(given) ?? this.#refuse(`"${given}" is a loop of links`);
    this.#makeFolder(path, access);
    this.access.set(path, access);
  }

  #addHardLink(path: string, original: string): void {
    const target = this.#links.get(original);
    if (target !== undefined) return void this.#links.set(path, target);
    if (!this.access.has(original) || this.#folders.has(original))
      this.#refuse(`"${path}" is a hard link to "${original}", which is not a file in it`);
    if (!this.#files.has(original)) return;
    linkSync(join(this.#root, original), join(this.#root, path));
    this.#files.add(path);
  }

  async #addFile(path: string, content: TarEntry['content']): Promise<void> {
    const descriptor = openSync(join(this.#root, path), 'wx', 0o600);
    this.#files.add(path);
    try {
      for await (const chunk of content) appendFileSync(descriptor, chunk);
    } finally {
      closeSync(descriptor);
    }
  }
}

/** Unpacks into an empty folder. Returns the archive's owners and modes, by the device's paths. */
export async function unpackArchive(
  archive: string,
  folder: string,
  signal?: AbortSignal,
): Promise<ReadonlyMap<string, Access>> {
  const tree = new UnpackedTree(archive, folder);
  const add = async (entry: TarEntry): Promise<void> => {
    try {
      await tree.add(entry);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      // Mappings are named in base64, so merging two such names would lose a key.
      throw archiveError(archive, `"${entry.name}" needs a case-sensitive temporary folder (see TMPDIR)`);
    }
  };
  await readTarEntries(archive, add, signal);
  tree.makeLinks();
  return tree.access;
}
