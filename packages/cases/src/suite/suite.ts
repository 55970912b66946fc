import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { shippedPath, UserError } from '@parsec-conformance/support';
import { z } from 'zod';
import { loadCases, shippedCasesFolder } from '../case/load.js';
import type { Case } from '../case/model.js';
import { formatVersion } from '../format-version.js';
import { readOneDocument } from '../yaml/validate.js';
import { idMatcher, selectById } from './select.js';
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

/** Nothing if a pattern selects no case, so that the error can suggest an id from the whole suite. */
function selectShipped(patterns: readonly string[], level: Case['level'] | undefined): Case[] | undefined {
  const candidates = loadShippedCandidates(patterns).filter((one) => !level || one.level === level);
  const selectsSome = (pattern: string): boolean => candidates.map(({ id }) => id).some(idMatcher(pattern));
  return patterns.every(selectsSome) ? selectById(candidates, patterns) : undefined;
}

/** Loads a shipped suite by name, or a suite file, and narrows it to `patterns` if there are any. */
export function loadSuite(nameOrFile: string = 'full', patterns: readonly string[] = []): Suite {
  const file = suiteFile(nameOrFile);
  const { value, document } = readOneDocument(file, suiteSchema);
  const { sources = ['shipped'], exclude = [], level } = value;
  const identity = {
    name: basename(file).replace(/\.ya?ml$/i, ''),
    file: file === nameOrFile ? file : undefined,
    includesShipped: sources.includes('shipped'),
  };

  const isNarrowedShipped = patterns.length > 0 && !value.sources && !value.cases && exclude.length === 0;
  const selected = isNarrowedShipped ? selectShipped(patterns, level) : undefined;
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

  const kept = value.cases
    ? selectById(catalogue, value.cases, `${document.locate(['cases'])}: `)
    : catalogue;
  const excluded = new Set(selectById(catalogue, exclude, `${document.locate(['exclude'])}: `));
  const inSuite = kept.filter((one) => !excluded.has(one) && (!level || one.level === level));
  if (inSuite.length === 0) throw new UserError(`${file} selects no case.`);
  return {
    ...identity,
    cases: patterns.length === 0 ? inSuite : selectById(inSuite, patterns),
    catalogue,
    catalogueIds: catalogue.map(({ id }) => id),
  };
}
