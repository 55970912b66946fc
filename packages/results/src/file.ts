import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import {
  limits,
  messageOf,
  readTextFile,
  shippedPath,
  UserError,
  writeFileAtomically,
} from '@parsec-conformance/support';
import { findCoverageProblem } from './coverage.js';
import type { Results, resultsSchema } from './schema.js';

const formatVersion = 1;
const fileName = 'results.json';
const rerunRemedy =
  'Give the results.json that a run wrote into its --out folder, unchanged, or make the run again.';

/** The zod schema of results.json. It loads on demand, because a run that only writes has no use for it. */
export async function loadResultsSchema(): Promise<typeof resultsSchema> {
  return (await import('./schema.js')).resultsSchema;
}

/** A results document that starts now, empty but for the given fields. */
export function newResults(fields: Partial<Results> = {}): Results {
  const { version } = JSON.parse(readFileSync(shippedPath('package.json'), 'utf8')) as { version: string };
  return {
    formatVersion,
    toolVersion: version,
    startedAt: new Date().toISOString(),
    runtime: 'process',
    suite: { name: '', digest: '' },
    clients: [],
    cases: [],
    results: [],
    ...fields,
  };
}

/** Writes results.json into a folder, whole or not at all, and returns its path. */
export function writeResults(folder: string, results: Results): string {
  const path = join(folder, fileName);
  writeFileAtomically(path, `${JSON.stringify(results, undefined, 2)}\n`);
  return path;
}

/** The path itself, or the results.json in it if it is a folder. */
export function resultsPath(pathOrFolder: string): string {
  try {
    return statSync(pathOrFolder).isDirectory() ? join(pathOrFolder, fileName) : pathOrFolder;
  } catch {
    // Reading the path will name the cause.
    return pathOrFolder;
  }
}

function parseJson(path: string): unknown {
  if (!existsSync(path)) {
    throw new UserError(`Cannot read ${path}: it does not exist.`, {
      remedy: 'Give the --out folder of a run, or the results.json in it.',
    });
  }
  const text = readTextFile(path, limits.resultsFileBytes).trim();
  if (text === '') throw new UserError(`${path} is empty.`, { remedy: rerunRemedy });
  try {
    return JSON.parse(text);
  } catch (error) {
    const problem = text.startsWith('{') ? 'is cut short or damaged' : 'is not JSON';
    throw new UserError(`${path} ${problem}: ${messageOf(error)}.`, { remedy: rerunRemedy });
  }
}

function checkFormatVersion(path: string, document: unknown): void {
  const found = (document as { formatVersion?: unknown } | null)?.formatVersion;
  if (found === undefined) {
    throw new UserError(`${path} is not a results file: it has no formatVersion.`, { remedy: rerunRemedy });
  }
  if (typeof found === 'number' && found > formatVersion) {
    throw new UserError(`${path} has formatVersion ${found}; this version reads ${formatVersion}.`, {
      remedy: 'Upgrade parsec-conformance.',
    });
  }
}

/** Reads and checks a results file, or the results.json in a folder. Unknown fields are kept. */
export async function readResults(pathOrFolder: string): Promise<Results> {
  const path = resultsPath(pathOrFolder);
  const document = parseJson(path);
  checkFormatVersion(path, document);
  const parsed = (await loadResultsSchema()).safeParse(document);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw new UserError(`${path}: ${issue?.path.join('.')}: ${issue?.message}.`, { remedy: rerunRemedy });
  }
  const problem = findCoverageProblem(parsed.data);
  if (problem !== undefined)
    throw new UserError(`${path} cannot be trusted: ${problem}.`, { remedy: rerunRemedy });
  return parsed.data;
}
