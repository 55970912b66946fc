import { isDeepStrictEqual } from 'node:util';
import type { Case, Step } from '@parsec-conformance/cases';
import type { CallOutcome } from '../adapter/session.js';
import { judge, type Judgement, type Observation } from './judge.js';

type ConcurrentObservation = Omit<Observation, 'step' | 'client' | 'ending'> & { endings: CallOutcome[] };

const worstFirst = ['error', 'fail', 'unsupported'];

/**
 * For each step, the index of its outcome. The mock cannot tell equal calls apart, so any of them may have had
 * any of their replies. This pairs as many as can pass (a bipartite matching), and then the rest.
 */
function pairOutcomes(steps: readonly Step[], passes: (step: number, outcome: number) => boolean): number[] {
  const twinsOf = (step: number): number[] =>
    [...steps.keys()].filter((other) => isDeepStrictEqual(steps[step]?.call, steps[other]?.call));
  const owners: number[] = steps.map(() => -1);
  const claim = (step: number, tried: Set<number>): boolean =>
    twinsOf(step).some((outcome) => {
      if (tried.has(outcome) || !passes(step, outcome)) return false;
      tried.add(outcome);
      if (owners[outcome] !== -1 && !claim(owners[outcome]!, tried)) return false;
      owners[outcome] = step;
      return true;
    });
  const unpaired = [...steps.keys()].filter((step) => !claim(step, new Set()));
  for (const step of unpaired) owners[twinsOf(step).find((outcome) => owners[outcome] === -1)!] = step;
  return steps.map((_, step) => owners.indexOf(step));
}

/** Judges calls that were made at the same time, each by its own request and reply. */
export function judgeConcurrent(
  { steps, client }: Case,
  { traffic, endings, ...rest }: ConcurrentObservation,
): Judgement {
  const judgeOne = (index: number, outcome: number): Judgement => {
    const step = steps[index]!;
    const arrivals = traffic.arrivals.filter((arrival) => (arrival.step ?? step) === step);
    return judge({ ...rest, step, client, traffic: { ...traffic, arrivals }, ending: endings[outcome]! });
  };
  const outcomes = pairOutcomes(steps, (step, outcome) => judgeOne(step, outcome).verdict === 'pass');
  const judgements = outcomes.map((outcome, step) => judgeOne(step, outcome));
  const worst = worstFirst.flatMap((wanted) => judgements.find(({ verdict }) => verdict === wanted) ?? [])[0];
  if (worst?.verdict !== 'fail') return worst ?? { verdict: 'pass' };
  // Not "call 2:", which would go into the pin: which call a race harms may differ between runs.
  return { ...worst, message: `concurrent call ${judgements.indexOf(worst) + 1}: ${worst.message}` };
}
