// Where tests come from: a folder, case files, or the caller.
import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import {
  loadCases,
  loadTestFolder,
  type MockTest,
  mockTestOfCase,
  parseYamlFast,
  readMockTests,
  type ReadTestOptions,
  readTestFile,
} from '@parsec-conformance/cases';
import { fileError, UserError } from '@parsec-conformance/support';
import { documentOfValue } from './inline-document.js';

/** YAML text, or documents as values: each a test, a spec or a case, as in a file. */
export type InlineTests = string | readonly object[];

export interface TestSources {
  /** A folder of `*.test.yaml` files and case files. */
  testFolder?: string;
  /** Case files and folders. `shipped` stands for the cases of this package. */
  cases?: readonly string[];
  tests?: InlineTests;
}

/** A file that the control API may not read. */
export class OutsideFolderError extends UserError {
  override readonly name: string = 'OutsideFolderError';
}

/** `name` names the tests that do not name themselves. */
export function readInlineTests(tests: InlineTests, options: ReadTestOptions, name?: string): MockTest[] {
  if (typeof tests !== 'string' && !Array.isArray(tests)) {
    throw new UserError('Tests are YAML text, a list of documents, or { file }.');
  }
  const documents =
    typeof tests === 'string'
      ? parseYamlFast(tests, 'text')
      : tests.map((test, index) => documentOfValue(test, `documents[${index}]`));
  return readMockTests(documents, { origin: 'loaded by the caller', stem: name?.normalize() }, options);
}

export function loadSources(
  { testFolder, cases = [], tests = [] }: TestSources,
  options: ReadTestOptions,
): MockTest[] {
  const own = cases.filter((source) => source !== 'shipped');
  const loaded = [...(cases.includes('shipped') ? loadCases() : []), ...loadCases(own)];
  return [
    ...(testFolder === undefined ? [] : loadTestFolder(testFolder, options)),
    ...loaded.map((one) => mockTestOfCase(one, options.uid)),
    ...readInlineTests(tests, options),
  ];
}

function isInside(folder: string, path: string): boolean {
  const steps = relative(folder, path);
  return steps.split(sep)[0] !== '..' && !isAbsolute(steps);
}

/** The real path of the nearest part of `path` that exists, and whether that is all of it. */
function followLinks(path: string): { real: string; exists: boolean } {
  try {
    return { real: realpathSync(path), exists: true };
  } catch {
    return { real: followLinks(dirname(path)).real, exists: false };
  }
}

/** Reads a file of the test folder. A path or link that leads out is refused, whether or not it exists. */
export function readFileInFolder(
  folder: string | undefined,
  file: string,
  options: ReadTestOptions,
): MockTest[] {
  if (folder === undefined) {
    throw new OutsideFolderError('This mock has no test folder.', { remedy: 'Send the tests themselves.' });
  }
  let root: string;
  try {
    root = realpathSync(folder);
  } catch (error) {
    throw fileError('read the folder', folder, error);
  }
  const path = resolve(root, file);
  const { real, exists } = followLinks(path);
  if (!isInside(root, real) || !(isInside(root, path) || isInside(resolve(folder), path))) {
    throw new OutsideFolderError(`${file} is outside the test folder.`, {
      remedy: 'Copy it into the folder, or send its text.',
    });
  }
  if (!exists) throw new UserError(`The test folder has no file ${file}.`);
  return readTestFile(real, options, file);
}
