import { closeSync, constants, fstatSync, openSync, readFileSync } from 'node:fs';
import { fileError, UserError } from './errors.js';
import { limits } from './limits.js';

function detectEncoding(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a byte-order mark, an ASCII first character gives UTF-16 away.
  if (first !== 0 && second === 0) return 'utf-16le';
  if (first === 0 && second !== 0) return 'utf-16be';
  return 'utf-8';
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in `\n`. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const line = lenient.slice(0, lenient.indexOf('\uFFFD')).split('\n').length;
    throw new UserError(`${name}:${line}: this is not ${encoding.toUpperCase()} text.`, {
      remedy: 'Save the file as UTF-8.',
    });
  }
}

export function readTextFile(path: string, maxBytes: number = limits.textFileBytes): string {
  let descriptor: number | undefined;
  try {
    // Non-blocking, so that a named pipe is refused and not waited for.
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) {
      throw new UserError(
        `Cannot read ${path}: it is ${stats.isDirectory() ? 'a folder' : 'not a regular file'}.`,
      );
    }
    if (stats.size > maxBytes) {
      throw new UserError(`${path} has ${stats.size} bytes; the limit is ${maxBytes}.`);
    }
    return decodeText(readFileSync(descriptor), path);
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
