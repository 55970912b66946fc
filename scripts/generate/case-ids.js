import { readFileSync } from 'node:fs';
import { loadCases } from 'parsec-conformance/cases';
import { shippedPath } from 'parsec-conformance/support';

/** @returns {Record<string, string>} The record of case ids, which only ever grows. */
export function caseIdsFile() {
  const path = 'test/stored/case-ids.txt';
  const recorded = readFileSync(shippedPath(path), 'utf8').split('\n').filter(Boolean);
  const ids = new Set([...recorded, ...loadCases().map(({ id }) => id)]);
  return { [path]: `${[...ids].sort().join('\n')}\n` };
}
