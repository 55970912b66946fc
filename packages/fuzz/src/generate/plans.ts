import { createHash } from 'node:crypto';
import fc from 'fast-check';
import type { OperationName } from '@parsec-conformance/codec';
import type { Call, Plan } from '../plan/model.js';
import { typicalCall, typicalPlan } from '../plan/typical.js';
import { plansOf } from './random-plans.js';
import { exchangeSweeps } from './sweep-exchanges.js';
import { listSweeps } from './sweep-lists.js';
import { byteAndNameSweep, hangUpSweep, type Lazy, valueSweeps } from './sweep-values.js';

const batchSize = 50;
/** One case in this many is random, until the sweeps are done. */
const randomEvery = 8;
// A prime larger than any number of sweep cases, so that stepping by it reaches each one once.
const stride = 1_000_003;

/** Two calls to a case, so that the default count has room for all of them. */
function inPairs(calls: Lazy<Call>[]): Lazy<Plan>[] {
  const half = Math.ceil(calls.length / 2);
  return calls.slice(0, half).map((call, index) => () => {
    const second = calls[half + index];
    return typicalPlan(call(), ...(second ? [second()] : []));
  });
}

export function sweepsOf(operations: readonly OperationName[]): Lazy<Plan>[] {
  const byValue = operations.flatMap((operation) => [
    ...valueSweeps(operation).map((call) => () => typicalPlan(call())),
    ...inPairs([...byteAndNameSweep(operation), ...listSweeps(operation)]),
    ...hangUpSweep(operation).map((call) => () => typicalPlan(call(), typicalCall(operation))),
  ]);
  return [...byValue, ...exchangeSweeps(operations)];
}

function* randomPlans(operations: readonly OperationName[], seed: number): Generator<Plan, never> {
  const plans = plansOf(operations);
  for (let batch = 0; ; batch += 1) {
    // Hashed, so that neighbouring seeds share no batch.
    const batchSeed = createHash('sha256').update(`${seed}/${batch}`).digest().readInt32LE();
    yield* fc.sample(plans, { seed: batchSeed, numRuns: batchSize });
  }
}

/**
 * Plans without end, which depend only on the operations and the seed. The sweeps are scattered, so that a
 * short run samples all of them.
 */
export function* generatePlans(operations: readonly OperationName[], seed: number): Generator<Plan, never> {
  const random = randomPlans(operations, seed);
  const sweeps = sweepsOf(operations);
  for (let index = 0; index < sweeps.length; index += 1) {
    yield sweeps[(seed + index * stride) % sweeps.length]!();
    if (index % (randomEvery - 1) === 0) yield random.next().value;
  }
  return yield* random;
}
