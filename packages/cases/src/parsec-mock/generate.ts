import { statSync } from 'node:fs';
import { fileError, fileMode, UserError } from '@parsec-conformance/support';
import { ValueGenerators } from '../case/generators.js';
import { compileCases, loadCases } from '../case/load.js';
import type { Mapping } from '../case/mapping.js';
import { selectById } from '../suite/select.js';
import { readYamlFile, type YamlDocument } from '../yaml/read.js';
import { errorAt } from '../yaml/validate.js';
import { compileSpec } from './compile-spec.js';
import { exportCase, exportUsualService } from './from-case.js';
import { isCaseDocument, nameOf } from './read-test.js';
import { isRecognizedFile, listFolder, stemOf } from './test-folder.js';
import { testDataOf, type TestDocument } from './write-test.js';

export interface GenerateOptions {
  /** Ids, topics or globs of the cases to keep. */
  patterns?: readonly string[];
  /** What a client sends as its Unix peer credentials. */
  uid: number;
}

export interface GeneratedTest {
  test: TestDocument;
  /** The file's permissions: a test from a private source, such as a recording, is as private. */
  mode: number;
}

interface Sources {
  tests: GeneratedTest[];
  cases: YamlDocument[];
  /** The permissions that all the case files share. */
  casesMode: number;
}

const publicMode = 0o666;
const maxProblemsShown = 20;

function filesOf(source: string): string[] {
  try {
    if (!statSync(source).isDirectory()) return [source];
  } catch (error) {
    throw fileError('read', source, error);
  }
  const files = listFolder(source, { recursive: true }).filter(
    (path) =>
      !/\.test\.ya?ml$/i.test(path) && isRecognizedFile(path, /\.spec\.ya?ml$/i, /^(spec|call|steps):/m),
  );
  if (files.length > 0) return files;
  throw new UserError(`${source} contains no spec or case.`, { remedy: 'Name a spec NAME.spec.yaml.' });
}

function testOfSpec(document: YamlDocument, name: string, generators: ValueGenerators): TestDocument {
  const frames = compileSpec(document, generators);
  if (/^\.|[/\\\0]/.test(name)) throw errorAt(document, ['spec', 'name'], 'cannot be the name of a file');
  const { result, ...spec } = (document.value as { spec: Mapping }).spec;
  return { name, spec: { ...spec, response: spec['response'] ?? result }, test_data: testDataOf(frames) };
}

/** Upstream's specs all lack a body at first, so every bad one is named at once. */
function combineErrors(problems: readonly UserError[]): UserError {
  const lines = problems.slice(0, maxProblemsShown).map(({ message }) => message);
  if (problems.length > lines.length) lines.push(`And ${problems.length - lines.length} more.`);
  const remedies = new Set(problems.flatMap(({ remedy }) => remedy ?? []));
  return new UserError(lines.join('\n'), { remedy: [...remedies].join('\n') || undefined });
}

function readSources(sources: readonly string[]): Sources {
  const generators = new ValueGenerators();
  const found: Sources = { tests: [], cases: [], casesMode: publicMode };
  const problems: UserError[] = [];
  for (const file of new Set(sources.flatMap(filesOf))) {
    try {
      const documents = readYamlFile(file);
      if (documents.length === 0) throw new UserError(`${file}:1: this file is empty.`);
      const specs = documents.filter((document) => !isCaseDocument(document));
      const mode = publicMode & ((fileMode(file) ?? 0) | 0o600);
      if (specs.length < documents.length) found.casesMode &= mode;
      found.cases.push(...documents.filter(isCaseDocument));
      for (const [index, spec] of specs.entries()) {
        found.tests.push({
          test: testOfSpec(spec, nameOf(spec, index, specs.length, stemOf(file)), generators),
          mode,
        });
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      problems.push(error);
    }
  }
  if (problems.length > 0) throw combineErrors(problems);
  return found;
}

/** The tests for files and folders of specs or cases; with no source, for the cases that ship with us. */
export function generateTestFiles(sources: readonly string[], options: GenerateOptions): GeneratedTest[] {
  const { patterns = [], uid } = options;
  const found = readSources(sources);
  const allCases = sources.length === 0 ? loadCases() : compileCases(found.cases);
  const cases = patterns.length === 0 ? allCases : selectById(allCases, patterns);
  const tests = [
    ...found.tests,
    ...cases.flatMap((one) => exportCase(one, uid)).map((test) => ({ test, mode: found.casesMode })),
    ...(cases.length > 0 ? exportUsualService() : []).map((test) => ({ test, mode: publicMode })),
  ];
  const names = new Set<string>();
  for (const name of tests.map(({ test }) => test.name)) {
    if (names.has(name)) throw new UserError(`Two tests are named "${name}".`, { remedy: 'Rename one.' });
    names.add(name);
  }
  return tests;
}

export function generateTests(sources: readonly string[], options: GenerateOptions): TestDocument[] {
  return generateTestFiles(sources, options).map(({ test }) => test);
}
