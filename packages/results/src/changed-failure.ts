import { failedStepOf, failurePinOf, symptomsOf, unexpectedSuccess } from './failure-pin.js';
import { compositeKey } from './keys.js';
import type { CaseResult } from './schema.js';

/** The pins of a case that fails in both runs, if they differ. A workflow of an older run has no evidence. */
export function changedPins(
  before: CaseResult,
  after: CaseResult,
): { before: string; after: string } | undefined {
  if (![before, after].every(({ verdict, evidence }) => verdict === 'fail' && evidence)) return undefined;
  const pins = { before: failurePinOf(before), after: failurePinOf(after) };
  return pins.before === pins.after ? undefined : pins;
}

/**
 * A failure that only loses symptoms is a partial fix. A fix can also uncover another symptom, so a list that
 * pins the new failure accepts it, unless the client now reports success where it should report an error.
 */
export function failureGotWorse(before: CaseResult, after: CaseResult): boolean {
  const keyed = (result: CaseResult): Map<string, string> =>
    new Map(
      symptomsOf(result).map(({ kind, field }) => [compositeKey(kind, field, failedStepOf(result)), kind]),
    );
  const earlier = keyed(before);
  const gained = [...keyed(after)].filter(([key]) => !earlier.has(key)).map(([, kind]) => kind);
  const isPinned = after.knownFailure !== undefined && after.listed !== undefined;
  return gained.includes(unexpectedSuccess) || (gained.length > 0 && !isPinned);
}
