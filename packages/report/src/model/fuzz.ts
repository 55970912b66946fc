import type { FuzzFinding, FuzzRun, Results } from '@parsec-conformance/results';
import { plural, shellWord } from '@parsec-conformance/support';
import type { Mark } from './marks.js';
import { firstFew } from './names.js';

export const fuzzFindingsTitle = 'Bugs found by generated cases';

export interface FuzzTotals {
  cases: number;
  bugs: number;
  /** Runs that found no bug, and could not check everything. */
  incompleteRuns: number;
  /** A part of the summary sentence. Undefined if there was no fuzz run. */
  text: string | undefined;
}

const bugCountOf = ({ findings, crash }: FuzzRun): number => findings.length + (crash === undefined ? 0 : 1);

export function fuzzMarkOf(run: FuzzRun): Mark {
  if (bugCountOf(run) > 0) return 'fail';
  if (run.problems.length > 0) return 'error';
  return run.known.length > 0 ? 'known' : 'pass';
}

export function fuzzTotalsOf({ fuzz = [] }: Results): FuzzTotals {
  const cases = fuzz.reduce((sum, run) => sum + run.cases, 0);
  const bugs = fuzz.reduce((sum, run) => sum + bugCountOf(run), 0);
  const incompleteRuns = fuzz.filter((run) => fuzzMarkOf(run) === 'error').length;
  const found = `${bugs === 0 ? 'no finding' : plural(bugs, 'finding')} in ${plural(cases, 'generated case')}`;
  const text = incompleteRuns > 0 ? `${found}, with ${plural(incompleteRuns, 'run')} incomplete` : found;
  return { cases, bugs, incompleteRuns, text: fuzz.length > 0 ? text : undefined };
}

/** "20000 cases, 31204 calls, seed 7". */
export function describeFuzzRun({ cases, count, calls, unsupportedCalls, seed }: FuzzRun): string {
  const ran = cases < count ? `stopped after ${cases} of ${plural(count, 'case')}` : plural(cases, 'case');
  const unsupported = unsupportedCalls > 0 ? ` (${unsupportedCalls} unsupported)` : '';
  return `${ran}, ${plural(calls, 'call')}${unsupported}, seed ${seed}`;
}

export function describeReach({ failures, operations }: FuzzFinding): string {
  return `${plural(failures, 'failure')}, on ${firstFew(operations, 4)}`;
}

export function fuzzCommandOf({ client, seed, count }: FuzzRun): string {
  return `parsec-conformance fuzz --client ${shellWord(client)} --seed ${seed} --count ${count}`;
}
