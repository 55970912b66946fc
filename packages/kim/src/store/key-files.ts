import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '@parsec-conformance/support';
import { tryDecode, type FormatError } from '../format/byte-reader.js';
import { decodeKeyFile, isKeyFileName, type KeyFileFacts } from '../format/key-file.js';
import { type Access, isDenied, permissionDenied, readSmallFile, statIfPresent } from './files.js';

export interface KeyFile {
  readonly path: string;
  /** Absent if permission to read the file is denied. */
  readonly content?: KeyFileFacts | FormatError;
  readonly access?: Access;
}

/** The Mbed Crypto key files of one working directory. */
export interface KeyFiles {
  readonly folder: string;
  readonly names: ReadonlySet<string>;
  read(name: string): KeyFile;
}

export function describeKeyFile(path: string, bytes: Buffer | undefined, access?: Access): KeyFile {
  return { path, access, content: bytes && tryDecode(() => decodeKeyFile(bytes)) };
}

function readKeyFile(path: string): KeyFile {
  const { bytes, access } = readSmallFile(path);
  return describeKeyFile(path, bytes, access);
}

export function findKeyFiles(folder: string): KeyFiles {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter(
      (entry) =>
        isKeyFileName(entry.name) && !(entry.isSymbolicLink() && !statIfPresent(join(folder, entry.name))),
    );
    const known = new Map<string, KeyFile>();
    return {
      folder,
      names: new Set(entries.map((entry) => entry.name)),
      read(name) {
        const file = known.get(name) ?? readKeyFile(join(folder, name));
        known.set(name, file);
        return file;
      },
    };
  } catch (error) {
    throw isDenied(error) ? permissionDenied(folder) : fileError('list the working directory', folder, error);
  }
}
