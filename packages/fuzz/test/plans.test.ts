import { compileCases, loadCases, parseYaml } from '@parsec-conformance/cases';
import { isCore, operationNames, statuses } from '@parsec-conformance/codec';
import { expect, test } from 'vitest';
import { defaultCount } from '../src/fuzz.js';
import { generatePlans, sweepsOf } from '../src/generate/plans.js';
import { planOf } from '../src/plan/from-case.js';
import { type Plan, sides } from '../src/plan/model.js';
import { bodyField, fieldsIn, isComplete } from '../src/plan/shapes.js';
import { caseOf } from '../src/plan/to-case.js';
import { caseYaml } from '../src/plan/to-yaml.js';
import { typicalCall } from '../src/plan/typical.js';
import { isDecidable, mustBeReturned, mustBeSent } from '../src/plan/validity.js';

function firstPlans(count: number, seed: number, operations = operationNames) {
  const plans = generatePlans(operations, seed);
  return Array.from({ length: count }, (): Plan => plans.next().value);
}

const plans = firstPlans(defaultCount, 1);
const calls = plans.flatMap(({ provider, calls: own }) => own.map((call) => ({ ...call, provider })));

test('a seed always gives the same cases, and another seed gives others', () => {
  expect(firstPlans(300, 1)).toEqual(plans.slice(0, 300));
  expect(firstPlans(300, 2)).not.toEqual(plans.slice(0, 300));
});

test('the default count has room for every sweep, and for random cases', () => {
  expect(sweepsOf(operationNames).length).toBeLessThan(0.85 * defaultCount);
});

test('only the operations of the client are called', () => {
  const called = firstPlans(1500, 3, ['PsaSignHash', 'Ping']).flatMap((plan) => plan.calls);
  expect(new Set(called.map(({ operation }) => operation))).toEqual(new Set(['PsaSignHash', 'Ping']));
});

test('every operation gets every status from every provider', () => {
  const seen = new Set(
    calls.map((one) => [one.operation, isCore(one.operation) ? 0 : one.provider, one.status].join()),
  );
  const wanted = operationNames.flatMap((operation) =>
    (isCore(operation) ? [0] : [1, 2, 3, 4, 5]).flatMap((provider) =>
      Object.values(statuses).map((status) => [operation, provider, status].join()),
    ),
  );
  expect(wanted.filter((one) => !seen.has(one))).toEqual([]);
});

test.each(operationNames)(
  'every field of %s varies, and most of its calls leave the client no excuse',
  (operation) => {
    const own = calls.filter((call) => call.operation === operation && call.status === 0);
    const leavesOf = (call: (typeof own)[0] | ReturnType<typeof typicalCall>) =>
      sides
        .flatMap((side) => fieldsIn(bodyField(call, side)))
        .filter(({ value }) => typeof value !== 'object');
    const values = new Map(leavesOf(typicalCall(operation)).map(({ path }) => [path.join(), new Set()]));
    for (const { path, value } of own.flatMap(leavesOf)) values.get(path.join())?.add(value);
    expect([...values].filter(([, seen]) => seen.size < 2)).toEqual([]);
    expect(
      own.filter((call) => mustBeSent(call) && mustBeReturned(call)).length / own.length,
    ).toBeGreaterThan(0.3);
  },
);

test('every call is complete, and its outcome can be decided', () => {
  const isSound = (call: (typeof calls)[0]) =>
    isDecidable(call) && sides.every((side) => isComplete(bodyField(call, side)));
  expect(calls.filter((call) => !isSound(call))).toEqual([]);
});

test('a case that is written to a file loads as the same case', () => {
  const sample = [...plans.slice(0, 300), ...plans.slice(-300)];
  for (const generated of sample.map((plan) => caseOf(plan))) {
    const [loaded] = compileCases(parseYaml(caseYaml(generated), 'case'));
    expect({ ...loaded, origin: '' }).toEqual({ ...generated, origin: '' });
  }
});

test('a generated case allows whatever the written case with the same exchange allows', () => {
  const stricter = loadCases().flatMap((written) => {
    const plan = planOf(written);
    const mayFail = ({ outcome }: (typeof written.steps)[0]) => outcome.some((choice) => 'error' in choice);
    const generated = plan ? caseOf(plan).steps : [];
    const isStricter = generated.some((step, index) => {
      const own = written.steps[index];
      if (own.request.sent === 'never') return step.request.sent === 'always';
      return (
        (own.request.sent === 'optional' && step.request.sent === 'always') ||
        (mayFail(own) && !mayFail(step))
      );
    });
    return isStricter ? [written.id] : [];
  });
  expect(stricter).toEqual([]);
});
