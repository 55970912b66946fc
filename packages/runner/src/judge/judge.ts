import type { ClientSetup, Step } from '@parsec-conformance/cases';
import { CodecError, type Difference, formatDifference } from '@parsec-conformance/codec';
import type { CaseResult } from '@parsec-conformance/results';
import type { CallOutcome } from '../adapter/session.js';
import type { Traffic } from '../case-server.js';
import { collectEvidence } from './evidence.js';
import { outcomeDifferences, quote } from './outcome.js';
import { callArrival, requestDifferences } from './request.js';

export type Judgement = Pick<CaseResult, 'verdict' | 'message' | 'evidence' | 'substitutes'>;

export interface Observation {
  step: Step;
  client: ClientSetup;
  uid: number;
  traffic: Traffic;
  ending: CallOutcome;
  /** Differences that were found outside the step's own traffic and outcome. */
  otherDifferences: Difference[];
}

const differencesInMessage = 2;

function summarise(found: Difference[]): string {
  const rest = found.length - differencesInMessage;
  return (
    found.slice(0, differencesInMessage).map(formatDifference).join('; ') +
    (rest > 0 ? `; and ${rest} more` : '')
  );
}

/** Judges one call by the request that was sent and the outcome that was reported. */
export function judge({ step, client, uid, traffic, ending, otherDifferences }: Observation): Judgement {
  if (ending.outcome === 'broke_protocol')
    return { verdict: 'error', message: `The adapter ${quote(ending.message)}` };
  if (ending.outcome === 'adapter_error')
    return { verdict: 'error', message: `The adapter says: ${quote(ending.message)}` };
  if (ending.outcome === 'unsupported') {
    // Otherwise an adapter could try the call and hide the outcome when it is bad.
    return traffic.arrivals.some(({ role }) => role !== 'discovery')
      ? {
          verdict: 'error',
          message: `The adapter says unsupported, yet its client sent the request: ${quote(ending.message)}`,
        }
      : { verdict: 'unsupported', message: quote(ending.message) };
  }

  const found = requestDifferences(traffic, step, { client, uid, returned: ending.outcome === 'returned' });
  const refusedItself =
    step.request.sent === 'optional' && ending.outcome === 'failed' && !callArrival(traffic, step);
  try {
    found.push(...(refusedItself ? [] : outcomeDifferences(step, ending)), ...otherDifferences);
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    return { verdict: 'error', message: `The adapter's result has the wrong form: ${quote(error.message)}` };
  }
  if (found.length === 0) return { verdict: 'pass' };
  return {
    verdict: 'fail',
    message: summarise(found),
    evidence: collectEvidence(step, uid, traffic, ending, found),
  };
}
