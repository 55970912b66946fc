import { readFileSync } from 'node:fs';
import { loadCases } from '@parsec-conformance/cases';
import { shippedPath } from '@parsec-conformance/support';

/**
 * Stored lists and baselines refer to "the first N cases" of this file, so ids are only ever appended.
 * @returns {Record<string, string>}
 */
export function caseHistoryFile() {
  const path = 'suites/case-history.txt';
  const recorded = readFileSync(shippedPath(path), 'utf8').split(/\r?\n/).filter(Boolean);
  const ids = new Set([...recorded, ...loadCases().map(({ id }) => id)]);
  return { [path]: `${[...ids].join('\n')}\n` };
}
