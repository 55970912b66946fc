// Finds the shipped cases that some patterns select without parsing the others, which would take most of a short run.
import { readTextFile, shippedPath } from '@parsec-conformance/support';
import { caseFiles, compileCases, readCaseFile, shippedCasesFolder } from '../case/load.js';
import type { Case } from '../case/model.js';

let ids: string[] | undefined;

/** In the order in which they were added to the suite. */
export function shippedCaseIds(): readonly string[] {
  return (ids ??= readTextFile(shippedPath('suites', 'case-history.txt')).trim().split(/\r?\n/));
}

/** What comes before any wildcard of a pattern, or any table column of an id. */
function fixedStart(text: string): string {
  return /^[\w/-]*/.exec(text)?.[0] ?? '';
}

/** Every shipped case that a pattern selects, and some that none does. */
export function loadShippedCandidates(patterns: readonly string[]): Case[] {
  const starts = patterns.map(fixedStart);
  const mayMatch = (id: string): boolean => {
    const idStart = fixedStart(id);
    return starts.some((start) => start.startsWith(idStart) || idStart.startsWith(start));
  };
  const documents = caseFiles(shippedCasesFolder)
    .filter(
      (path) =>
        readTextFile(path)
          .match(/(?<=^id: ).*/gm)
          ?.some(mayMatch) ?? true,
    )
    .flatMap(readCaseFile)
    .filter(({ value }) => mayMatch(String((value as { id?: unknown }).id)));
  return compileCases(documents);
}
