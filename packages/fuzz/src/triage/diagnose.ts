// From one failure to a rule that recognises every other failure with the same cause.
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { OperationName } from '@parsec-conformance/codec';
import { isCostly } from '../attempt.js';
import { answeredDifferently } from '../generate/values.js';
import { type Call, type Plan, sides } from '../plan/model.js';
import { bodyField, childrenOf, valueAt, withValue } from '../plan/shapes.js';
import { typicalCall } from '../plan/typical.js';
import { fitted } from '../plan/validity.js';
import { type FailsAt, shrink } from './shrink.js';
import { type Fact, factsOf, holds, innermost, shortPathOf, type Trigger, triggersOf } from './triggers.js';

export interface Diagnosis {
  symptom: string;
  /** The shrunk plan, on the first of `operations`. */
  plan: Plan;
  triggers: Trigger[];
  /** Every operation that was seen to fail in this way under these triggers. */
  operations: OperationName[];
}

/** The call on another operation, with whatever is not typical about it that the other can have too. */
function movedTo(operation: OperationName, call: Call): Call {
  let moved: Call = { ...typicalCall(operation), status: call.status, wire: call.wire, repeat: call.repeat };
  for (const side of sides) {
    const places = childrenOf(bodyField(moved, side));
    for (const { path, name, shape, value } of childrenOf(bodyField(call, side))) {
      if (isDeepStrictEqual(value, valueAt(typicalCall(call.operation), path))) continue;
      const fits = places.some((place) => place.name === name && isDeepStrictEqual(place.shape, shape));
      if (fits) moved = fitted(withValue(moved, path, value), path);
      else if (side === 'result' && call.status === 0) moved = answeredDifferently(moved);
    }
  }
  return moved;
}

export async function diagnose(
  failing: Plan,
  symptom: string,
  failsAt: FailsAt,
  supported: readonly OperationName[],
  maxRuns: number,
): Promise<Diagnosis> {
  const shrunk = await shrink(failing, failsAt, maxRuns);
  const triggers = triggersOf(shrunk);
  const own = (shrunk.calls.at(-1) as Call).operation;
  const plans = new Map<OperationName, Plan>();
  for (const operation of supported) {
    const calls = shrunk.calls.map((call) => (call.operation === own ? movedTo(operation, call) : call));
    const moved = { ...shrunk, calls };
    const facts = factsOf(moved);
    if (operation === own) plans.set(own, shrunk);
    else if (!triggers.every((trigger) => holds(trigger, facts))) continue;
    // Each hang takes a timeout, so after two more the others are taken to hang as well.
    else if ((isCostly(symptom) && plans.size > 2) || (await failsAt(moved)) === calls.length - 1)
      plans.set(operation, moved);
  }
  return { symptom, plan: [...plans.values()][0] as Plan, triggers, operations: [...plans.keys()] };
}

export function explains(
  { triggers, operations }: Diagnosis,
  operation: OperationName,
  facts: readonly Fact[],
): boolean {
  return operations.includes(operation) && triggers.every((trigger) => holds(trigger, facts));
}

/** The same for one bug under any seed, so that a list of known failures can name it. */
export function caseIdOf({ symptom, triggers, operations }: Diagnosis): string {
  const parts = triggers
    .map(({ path, test, value }) => `${path} ${test} ${test === 'is' ? value : ''}`)
    .sort();
  const digest = createHash('sha256')
    .update(JSON.stringify([symptom, parts]))
    .digest('hex');
  return `fuzz/${operations[0]}/${digest.slice(0, 8)}`;
}

/** Equal for diagnoses that look like one bug in code that several operations or fields share. */
export function causeKeyOf({ symptom, triggers, operations }: Diagnosis): string {
  if (triggers.length === 0) return JSON.stringify([symptom, operations]);
  const parts = innermost(triggers).map((trigger) => {
    const { path, test, value } = trigger;
    const side = path.split('.')[0];
    // A limit on a whole body shows at a slightly different length in each operation.
    if (typeof value === 'number') return `${side} ${test} ${Math.round(2 * Math.log2(value + 1))}`;
    if (test === 'content') return `${side} ${value}`;
    return /status$|reply$/.test(path) ? `${path} ${value}` : shortPathOf(trigger);
  });
  return JSON.stringify([symptom.replace(/ \(.*/, ''), [...new Set(parts)].sort()]);
}
