import { type CaseResult, failurePinOf, resultStatusOf, unlistedKindOf } from '@parsec-conformance/results';
import { marks } from './marks.js';

type Result = Omit<CaseResult, 'client' | 'case'>;

const unlistedLabels = {
  new: marks.fail.label,
  changed: 'changed failure',
  unsupported: 'newly unsupported',
};

/** The name of a result's mark, or a more exact one. */
export function labelOf(result: Result): string {
  const kind = unlistedKindOf(result);
  return kind ? unlistedLabels[kind] : marks[resultStatusOf(result)].label;
}

export function describeSubstitutes({ substitutes = {} }: Pick<CaseResult, 'substitutes'>): string {
  const pairs = Object.entries(substitutes).map(([written, ran]) => `${ran} in place of ${written}`);
  return pairs.length === 0 ? '' : `Ran on ${pairs.join(', ')}.`;
}

/** How the result differs from what the known-failures list expects, where its verdict does not say. */
export function describeMismatch(result: Result): string {
  const { verdict, knownFailure, listed } = result;
  if (resultStatusOf(result) === 'stale') {
    const now = verdict === 'pass' ? 'Passes' : 'Is unsupported';
    return `${now}, but is listed as ${knownFailure === undefined ? 'unsupported.' : `a known failure: ${knownFailure}`}`;
  }
  if (unlistedKindOf(result) === 'changed')
    return `Listed as "${listed?.as}", but is now "${failurePinOf(result)}".`;
  return '';
}

/** Why a result needs attention, in a line. */
export function explanationOf(result: Result): string {
  const message = resultStatusOf(result) === 'stale' ? '' : result.message;
  return [describeMismatch(result), describeSubstitutes(result), message].filter(Boolean).join(' ');
}
