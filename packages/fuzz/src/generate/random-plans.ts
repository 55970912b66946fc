// Random clients, each with one call or with a sequence of calls that have something in common.
import fc from 'fast-check';
import type { CaseCredentials } from '@parsec-conformance/cases';
import { isDiscovery, type OperationName } from '@parsec-conformance/codec';
import { type Call, type Plan, providers, sides, tpm } from '../plan/model.js';
import { bodyField, fieldsIn, withValue } from '../plan/shapes.js';
import { isAttestation, typicalAuth } from '../plan/typical.js';
import { fitted } from '../plan/validity.js';
import { anyName, callsOf, weighted } from './random-calls.js';
import { otherCredentials } from './sweep-exchanges.js';
import { cycle, fieldsOfKind } from './values.js';

/** How a call follows from an earlier one. Its reply is its own. */
type Relation = 'same-arguments' | 'one-argument-changed' | 'other-operation';

/** The call with the names, and the like-named bytes, that an earlier call sent or got. */
function sharing(call: Call, earlier: Call): Call {
  const known = sides.flatMap((side) => fieldsIn(bodyField(earlier, side)));
  const name = known.find((field) => field.shape.kind === 'string' && /name$|^client/.test(field.name));
  return fieldsOfKind(call, 'arguments', 'bytes', 'string').reduce((made, field) => {
    const same = field.shape.kind === 'string' ? name : known.find((one) => one.name === field.name);
    return same?.shape.kind === field.shape.kind ? withValue(made, field.path, same.value) : made;
  }, call);
}

function related(call: Call, earlier: Call, relation: Relation, choice: number): Call {
  if (relation === 'other-operation') return fitted(sharing(call, earlier));
  const names = Object.keys(call.arguments);
  const changed = relation === 'one-argument-changed' && names.length > 0 ? cycle(names, choice) : undefined;
  const own = changed === undefined ? undefined : { [changed]: call.arguments[changed]! };
  return fitted({ ...call, arguments: { ...earlier.arguments, ...own } });
}

function sequencesOf(anyOperation: fc.Arbitrary<OperationName>): fc.Arbitrary<Call[]> {
  const relation = fc.constantFrom<Relation>(
    'same-arguments',
    'one-argument-changed',
    'other-operation',
    'other-operation',
  );
  const link = fc.record({ relation, operation: anyOperation, choice: fc.nat(9999) });
  return fc.tuple(anyOperation, fc.array(link, { minLength: 1, maxLength: 5 })).chain(([first, links]) => {
    const operations = [first];
    for (const { relation: how, operation, choice } of links)
      operations.push(how === 'other-operation' ? operation : cycle(operations, choice));
    return fc.tuple(...operations.map(callsOf)).map(([head, ...rest]) => {
      const calls = [head as Call];
      for (const [index, { relation: how, choice }] of links.entries())
        calls.push(related(rest[index] as Call, cycle(calls, choice), how, choice));
      return calls;
    });
  });
}

const anyAuth = weighted<CaseCredentials>(
  [12, fc.constant(typicalAuth)],
  [4, anyName.map((name) => ({ type: 'direct', application: name || 'app' }))],
  [3, fc.constant({ type: 'unix_peer' })],
  [1, fc.constantFrom(...otherCredentials)],
);

export function plansOf(operations: readonly OperationName[]): fc.Arbitrary<Plan> {
  const anyOperation = fc.constantFrom(...operations);
  const anyCalls = weighted(
    [4, anyOperation.chain(callsOf).map((call) => [call])],
    [1, sequencesOf(anyOperation)],
  );
  const anyProviders = fc.shuffledSubarray([...providers], { minLength: 1 });
  const plans = fc
    .tuple(anyCalls, anyProviders, anyAuth, fc.nat(15))
    .map(([calls, [first, ...others], auth, odds]): Plan => {
      if (odds > 3 && calls.some(({ operation }) => isAttestation(operation)))
        return { provider: tpm, auth, calls };
      // The mock could not tell the client's own question about providers from the caller's.
      const chooses = odds === 0 && !calls.some(({ operation }) => isDiscovery(operation));
      return { provider: first as number, otherProviders: chooses ? others : undefined, auth, calls };
    });
  // Without this, fast-check would favour small values in the first few of each batch.
  return fc.noBias(plans);
}
