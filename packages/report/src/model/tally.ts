import {
  type CaseResult,
  type ResultStatus,
  resultStatusOf,
  unlistedKindOf,
} from '@parsec-conformance/results';
import { plural } from '@parsec-conformance/support';
import type { Mark } from './marks.js';

export interface Tally {
  counts: Record<ResultStatus, number>;
  /** Results with the verdict `pass`, whether or not a stale entry lists them. */
  passed: number;
  /** Of `counts.fail`, those that the client can no longer express. */
  newlyUnsupported: number;
  /** Of `newlyUnsupported`, those that are also in `passed`, because a substitute operation passed. */
  passedOnSubstitute: number;
  total: number;
  /** The most severe mark among the results. With no results it is `unavailable`, never `pass`. */
  mark: Mark;
}

function markOf(counts: Tally['counts'], total: number): Mark {
  if (total === 0) return 'unavailable';
  const worst = (['error', 'fail', 'stale', 'known'] as const).find((status) => counts[status] > 0);
  if (worst) return worst;
  if (counts.pass === total) return 'pass';
  return counts.pass === 0 ? 'unsupported' : 'partial';
}

export function tally(results: readonly Pick<CaseResult, 'verdict' | 'knownFailure' | 'listed'>[]): Tally {
  const counts = { pass: 0, unsupported: 0, known: 0, stale: 0, fail: 0, error: 0 };
  let passed = 0;
  for (const result of results) {
    counts[resultStatusOf(result)] += 1;
    if (result.verdict === 'pass') passed += 1;
  }
  const lost = results.filter((result) => unlistedKindOf(result) === 'unsupported');
  const passedOnSubstitute = lost.filter(({ verdict }) => verdict === 'pass').length;
  return {
    counts,
    passed,
    newlyUnsupported: lost.length,
    passedOnSubstitute,
    total: results.length,
    mark: markOf(counts, results.length),
  };
}

/** Such as "2 new failures, 590 passed, 8 unsupported". */
export function describeTally({ counts, passed, newlyUnsupported, passedOnSubstitute }: Tally): string {
  return [
    counts.error > 0 && plural(counts.error, 'error'),
    counts.fail > newlyUnsupported && plural(counts.fail - newlyUnsupported, 'new failure'),
    newlyUnsupported > 0 && `${newlyUnsupported} newly unsupported`,
    counts.stale > 0 && plural(counts.stale, 'stale entry', 'stale entries'),
    `${passed - passedOnSubstitute} passed`,
    counts.known > 0 && plural(counts.known, 'known failure'),
    counts.unsupported > 0 && `${counts.unsupported} unsupported`,
  ]
    .filter(Boolean)
    .join(', ');
}
