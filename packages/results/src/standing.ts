import type { CaseResult, Verdict } from './schema.js';

/** A verdict seen beside the list of known failures. Here `fail` is a failure that is not listed. */
export type Standing = Verdict | 'known' | 'stale';

export function standingOf({
  verdict,
  knownFailure,
}: Pick<CaseResult, 'verdict' | 'knownFailure'>): Standing {
  // The list never excuses an error: it is not the client's.
  if (knownFailure === undefined || verdict === 'error') return verdict;
  return verdict === 'fail' ? 'known' : 'stale';
}
