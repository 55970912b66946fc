import type { CaseResult, Verdict } from './schema.js';

/** A verdict checked against the known-failures list. `fail` is a failure or an unsupported case that it lacks. */
export type Standing = Verdict | 'known' | 'stale';

export function standingOf({
  verdict,
  knownFailure,
  listed,
}: Pick<CaseResult, 'verdict' | 'knownFailure' | 'listed'>): Standing {
  switch (verdict) {
    // The list never excuses an error: it is not the client's.
    case 'error':
      return 'error';
    case 'fail':
      return knownFailure === undefined ? 'fail' : 'known';
    case 'unsupported':
      if (listed?.as === 'supported') return 'fail';
      return knownFailure === undefined ? 'unsupported' : 'stale';
    case 'pass':
      if (listed?.as === 'supported') return 'fail';
      return knownFailure === undefined && listed === undefined ? 'pass' : 'stale';
  }
}

/** Which of the three things the standing `fail` is; nothing for another standing. */
export function unlistedKindOf(
  result: Pick<CaseResult, 'verdict' | 'knownFailure' | 'listed'>,
): 'new' | 'changed' | 'unsupported' | undefined {
  if (standingOf(result) !== 'fail') return undefined;
  if (result.listed?.as === 'supported') return 'unsupported';
  return result.listed?.cause === undefined ? 'new' : 'changed';
}
