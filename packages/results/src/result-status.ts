import type { CaseResult, Verdict } from './schema.js';

/** A verdict checked against the known-failures list. `fail` is a failure or an unsupported case that it lacks. */
export type ResultStatus = Verdict | 'known' | 'stale';

export function resultStatusOf({
  verdict,
  knownFailure,
  listed,
}: Pick<CaseResult, 'verdict' | 'knownFailure' | 'listed'>): ResultStatus {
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

/** Which of the three things the status `fail` is; nothing for another status. */
export function unlistedKindOf(
  result: Pick<CaseResult, 'verdict' | 'knownFailure' | 'listed'>,
): 'new' | 'changed' | 'unsupported' | undefined {
  if (resultStatusOf(result) !== 'fail') return undefined;
  if (result.listed?.as === 'supported') return 'unsupported';
  return result.listed?.cause === undefined ? 'new' : 'changed';
}
