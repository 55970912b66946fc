// An on-disk store is <base64 application>/<provider number>/<base64 key name>, and parsec/ for internal keys.
import { isUtf8 } from 'node:buffer';
import { readdirSync, statSync } from 'node:fs';
import { fileError } from '@parsec-conformance/support';
import { confineToCopy } from '../device/current-copy.js';
import { tryDecode, FormatError } from '../format/byte-reader.js';
import { MappingDecoder } from '../format/mapping.js';
import { decodeFileName, decodeProviderFolder } from '../format/names.js';
import { internalApplication, providerKinds } from '../identifiers.js';
import { type Access, accessAt, isDenied, readSmallFile, statIfPresent } from './files.js';
import type { Flaw, Store, StoreProblem, StoreRecord } from './store.js';

interface Entry {
  /** As bytes, since a name need not be UTF-8. */
  readonly path: Buffer;
  readonly name: string;
  readonly kind: 'file' | 'folder' | 'other';
}

const slash = Buffer.from('/');

function nameOf(entry: Entry, what: string, flaws: Flaw[]): string | undefined {
  const decoded = decodeFileName(entry.name);
  if (decoded === undefined) {
    flaws.push({ kind: 'name-not-base64', detail: `its ${what} is not URL-safe base64 of UTF-8 text` });
  } else if (!decoded.padded) {
    flaws.push({ kind: 'name-not-padded', detail: `its ${what} lacks base64 padding` });
  }
  return decoded?.text;
}

function providerOf(folder: Entry, flaws: Flaw[]): number | undefined {
  const number = decodeProviderFolder(folder.name);
  if (number === undefined) {
    flaws.push({
      kind: 'provider-not-number',
      detail: `its provider folder "${folder.name}" is not a number`,
    });
  } else if (String(number) !== folder.name) {
    flaws.push({
      kind: 'provider-not-canonical',
      detail: `its provider folder is "${folder.name}", not "${number}"`,
    });
  }
  return number;
}

class OnDiskReader {
  readonly records: StoreRecord[] = [];
  readonly faults: StoreProblem[] = [];
  readonly ignored: string[] = [];
  readonly brokenLinks: string[] = [];
  readonly access = new Map<string, Access>();
  readonly #decoder = new MappingDecoder();

  readStore(path: Buffer): void {
    for (const entry of this.#list(path)) {
      if (entry.kind === 'folder') this.#readApplication(entry);
      else if (entry.name !== internalApplication) this.ignored.push(entry.path.toString());
      else
        this.faults.push({
          kind: 'internal-folder',
          location: entry.path.toString(),
          detail: 'it is not a folder',
        });
    }
  }

  #readApplication(application: Entry): void {
    for (const entry of this.#list(application.path)) {
      if (entry.kind === 'folder') this.#readProvider(application, entry);
      else if (entry.kind === 'file' && application.name === internalApplication)
        this.#readInternalKey(entry);
      else this.ignored.push(entry.path.toString());
    }
  }

  #readProvider(applicationFolder: Entry, providerFolder: Entry): void {
    const folderFlaws: Flaw[] = [];
    const application = nameOf(applicationFolder, 'application folder', folderFlaws);
    const provider = providerOf(providerFolder, folderFlaws);
    const storeLength = applicationFolder.path.lastIndexOf(slash);
    for (const file of this.#list(providerFolder.path)) {
      if (file.kind !== 'file') {
        this.ignored.push(file.path.toString());
        continue;
      }
      const flaws = [...folderFlaws];
      if (!isUtf8(file.path.subarray(storeLength)))
        flaws.push({ kind: 'path-not-utf8', detail: 'its path is not UTF-8' });
      const name = nameOf(file, 'file name', flaws);
      this.records.push({ application, name, provider, internal: false, ...this.#readMapping(file, flaws) });
    }
  }

  #readInternalKey(file: Entry): void {
    const flaws: Flaw[] = [];
    const tagged = nameOf(file, 'file name', flaws);
    const provider = providerKinds.find(({ tag }) => tagged?.startsWith(tag));
    if (flaws.length === 0 && provider === undefined) {
      this.ignored.push(file.path.toString());
      return;
    }
    const name = provider && tagged?.slice(provider.tag.length);
    const identity = { application: internalApplication, name, provider: provider?.number, internal: true };
    this.records.push({ ...identity, ...this.#readMapping(file, flaws) });
  }

  #readMapping(file: Entry, flaws: Flaw[]): Pick<StoreRecord, 'location' | 'content' | 'flaws' | 'access'> {
    const { bytes, access } = readSmallFile(file.path);
    const read = { location: file.path.toString(), flaws, access };
    const content = bytes && tryDecode(() => this.#decoder.file(bytes));
    if (content && !(content instanceof FormatError)) return { ...read, content };
    // First, because the service decodes a file before it looks at its name.
    flaws.unshift(
      content
        ? { kind: 'content', detail: content.message }
        : { kind: 'unreadable', detail: 'permission is denied' },
    );
    return read;
  }

  #list(folder: Buffer): Entry[] {
    const location = folder.toString();
    try {
      this.access.set(location, accessAt(folder));
      const confined = confineToCopy(folder);
      // Listing needs only the read bit. This fails without the search bit, which opening the files needs.
      statSync(Buffer.concat([Buffer.from(confined), Buffer.from('/.')]));
      return readdirSync(confined, { encoding: 'buffer', withFileTypes: true }).map((entry) => {
        const path = Buffer.concat([folder, slash, entry.name]);
        const target = entry.isSymbolicLink() ? statIfPresent(path) : entry;
        if (target === undefined) this.brokenLinks.push(path.toString());
        const kind = target?.isFile() ? 'file' : target?.isDirectory() ? 'folder' : 'other';
        return { path, name: entry.name.toString(), kind };
      });
    } catch (error) {
      if (!isDenied(error)) throw fileError('list', location, error);
      const access = this.access.get(location);
      this.faults.push({ kind: 'unreadable', location, detail: 'permission is denied', access });
      return [];
    }
  }
}

export function readOnDiskStore(path: string): Store {
  const reader = new OnDiskReader();
  reader.readStore(Buffer.from(path));
  const { records, faults, ignored, brokenLinks, access } = reader;
  return { type: 'OnDisk', path, exists: true, records, faults, ignored, brokenLinks, access };
}
