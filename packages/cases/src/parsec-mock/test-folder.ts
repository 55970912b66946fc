import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileError, readTextFile, UserError } from '@parsec-conformance/support';
import type { MockTest } from './model.js';
import { parseYamlFast } from '../yaml/fast-read.js';
import { readMockTests, type ReadTestOptions } from './read-test.js';

/** `ping` for `ping.test.yaml`. Normalized, since macOS may decompose an accented name. */
export function stemOf(path: string): string {
  return basename(path)
    .replace(/(\.(test|spec))?\.(ya?ml|json)$/i, '')
    .normalize();
}

/** Whether a file is one that we read: by its name, or else by a top-level key. Any other is ignored. */
export function isRecognizedFile(path: string, name: RegExp, key: RegExp): boolean {
  if (!/^[^.].*\.ya?ml$/is.test(basename(path))) return false;
  if (name.test(path)) return !statSync(path, { throwIfNoEntry: false })?.isDirectory();
  try {
    return key.test(readTextFile(path));
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** The paths in a folder, in name order. */
export function listFolder(folder: string, options: { recursive?: boolean } = {}): string[] {
  try {
    return readdirSync(folder, { ...options, encoding: 'utf8' })
      .filter((name) => !/(^|\/)\./.test(name))
      .sort()
      .map((name) => join(folder, name));
  } catch (error) {
    throw fileError('read the folder', folder, error);
  }
}

/** Reads a file of tests, specs or cases. `shownPath` names its tests, and stands for it in messages. */
export function readTestFile(path: string, options: ReadTestOptions, shownPath: string = path): MockTest[] {
  const documents = parseYamlFast(readTextFile(path), shownPath);
  if (documents.length === 0) {
    throw new UserError(`${shownPath}:1: this file is empty.`, {
      remedy: 'Generate it again, or remove it.',
    });
  }
  return readMockTests(documents, { origin: shownPath, stem: stemOf(shownPath) }, options);
}

/** The tests and cases of a folder, in name order. As with upstream's mock, subfolders are left alone. */
export function loadTestFolder(folder: string, options: ReadTestOptions): MockTest[] {
  return listFolder(folder)
    .filter((path) => isRecognizedFile(path, /\.test\.ya?ml$/i, /^(test_data|call|steps):/m))
    .flatMap((path) => readTestFile(path, options));
}
