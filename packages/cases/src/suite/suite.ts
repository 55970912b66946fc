import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { shippedPath, UserError } from '@parsec-conformance/support';
import { z } from 'zod';
import { loadCases, shippedCasesFolder } from '../case/load.js';
import type { Case } from '../case/model.js';
import { formatVersion } from '../format-version.js';
import { readOneDocument } from '../yaml/validate.js';
import { selectById } from './select.js';
import { loadShippedCandidates, shippedCaseIds } from './shipped.js';

const selections = shippedPath('suites', 'selections');

export const suiteSchema = z.strictObject({
  formatVersion,
  description: z.string().optional(),
  sources: z
    .array(z.string())
    .min(1)
    .optional()
    .describe('Case files or folders, relative to this file. `shipped`, the default, is our own cases.'),
  cases: z.array(z.string()).min(1).optional().describe('Ids, topics or globs to keep; by default, all.'),
  exclude: z.array(z.string()).optional(),
  level: z.literal('required').optional().describe('Leave out the recommended cases.'),
});

type SuiteFile = ReturnType<typeof readOneDocument<z.infer<typeof suiteSchema>>>;

export interface Suite {
  name: string;
  /** The path as it was given, unless the suite is a shipped one. */
  file?: string;
  /** The cases that it selects. */
  cases: Case[];
  /** Every case of its sources, selected or not. */
  catalogue: Case[];
  /** The ids of the catalogue. Reading them never loads a case. */
  catalogueIds: readonly string[];
  includesShipped: boolean;
}

function suiteFile(nameOrFile: string): string {
  if (/[/.]/.test(nameOrFile)) return nameOrFile;
  const names = readdirSync(selections).map((file) => basename(file, '.yaml'));
  if (names.includes(nameOrFile)) return resolve(selections, `${nameOrFile}.yaml`);
  throw new UserError(`There is no suite named "${nameOrFile}".`, {
    remedy: `Choose ${names.join(', ')}, or give the path of a suite file.`,
  });
}

/** The cases of a catalogue that a suite file keeps, narrowed to `patterns` if there are any. */
function selectCases(
  catalogue: Case[],
  file: string,
  { value, document }: SuiteFile,
  patterns: readonly string[],
): Case[] {
  const { cases, exclude = [], level } = value;
  const kept = cases ? selectById(catalogue, cases, `${document.locate(['cases'])}: `) : catalogue;
  const excluded = new Set(selectById(catalogue, exclude, `${document.locate(['exclude'])}: `));
  const inSuite = kept.filter((one) => !excluded.has(one) && (!level || one.level === level));
  if (inSuite.length === 0) throw new UserError(`${file} selects no case.`);
  return patterns.length === 0 ? inSuite : selectById(inSuite, patterns);
}

/** Selects from our own cases without compiling those that the suite cannot keep. Nothing if it may keep any. */
function selectFewShipped(file: string, written: SuiteFile, patterns: readonly string[]): Case[] | undefined {
  const { sources, cases = patterns, exclude = [] } = written.value;
  if (sources || cases.length === 0) return undefined;
  try {
    return selectCases(loadShippedCandidates([...cases, ...exclude]), file, written, patterns);
  } catch (error) {
    // The whole suite gives the same error, with a better suggestion for a misspelt id.
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** Loads a shipped suite by name, or a suite file, and narrows it to `patterns` if there are any. */
export function loadSuite(nameOrFile: string = 'full', patterns: readonly string[] = []): Suite {
  const file = suiteFile(nameOrFile);
  const written = readOneDocument(file, suiteSchema);
  const { sources = ['shipped'] } = written.value;
  const identity = {
    name: basename(file).replace(/\.ya?ml$/i, ''),
    file: file === nameOrFile ? file : undefined,
    includesShipped: sources.includes('shipped'),
  };

  const selected = selectFewShipped(file, written, patterns);
  if (selected) {
    let all: Case[] | undefined;
    return {
      ...identity,
      cases: selected,
      get catalogue() {
        // With the selected cases themselves, as in a suite that was loaded whole.
        return (all ??= loadCases().map((one) => selected.find(({ id }) => id === one.id) ?? one));
      },
      catalogueIds: shippedCaseIds(),
    };
  }

  const catalogue = loadCases(
    sources.map((source) => (source === 'shipped' ? shippedCasesFolder : resolve(dirname(file), source))),
  );
  const cases = selectCases(catalogue, file, written, patterns);
  return { ...identity, cases, catalogue, catalogueIds: catalogue.map(({ id }) => id) };
}
