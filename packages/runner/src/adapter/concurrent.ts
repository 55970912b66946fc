// Several calls in one message, for an adapter that declares concurrent_calls.
import type { Step } from '@parsec-conformance/cases';
import { answerSchema, type Call } from './protocol.js';
import type { CallOutcome } from './session.js';

export function concurrentCall(steps: readonly Step[]): Call {
  return { operation: 'Concurrent', arguments: { calls: steps.map(({ call }) => call) } };
}

/** How each call ended. Where the message as a whole did not return, that is how they all ended. */
export function concurrentOutcomes(whole: CallOutcome, count: number): CallOutcome[] {
  const each = (outcome: CallOutcome): CallOutcome[] => Array<CallOutcome>(count).fill(outcome);
  if (whole.outcome !== 'returned') return each(whole);
  const { answers } = whole.result;
  if (!Array.isArray(answers) || answers.length !== count)
    return each({
      outcome: 'broke_protocol',
      message: `did not give ${count} answers to ${count} concurrent calls`,
    });
  return answers.map((answer: object) => {
    const { data, error } = answerSchema.safeParse({ ...answer, id: whole.id });
    const [issue] = error?.issues ?? [];
    const message = `sent a bad answer to a concurrent call: ${issue?.path.join('.')}: ${issue?.message}`;
    return data ?? { outcome: 'broke_protocol', message };
  });
}
