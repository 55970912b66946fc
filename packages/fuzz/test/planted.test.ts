import { readFileSync } from 'node:fs';
import { type Case, loadCases } from '@parsec-conformance/cases';
import { operationNames } from '@parsec-conformance/codec';
import { prepareClient } from '@parsec-conformance/targets';
import { expect, onTestFinished, test } from 'vitest';
import { Adapter } from '../src/attempt.js';
import { sweepsOf } from '../src/generate/plans.js';
import { caseOf } from '../src/plan/to-case.js';
import { bugs } from './planted/bugs.js';
import { clientWith } from './planted/client.js';

const missedByTheGate = [
  'provider 4 hides a lack of entropy',
  'a hardware failure switches to Mbed Crypto',
  'the 256th call fails',
];

// Those with many calls first, since they are the likeliest to fail.
const fixedCases = loadCases().sort((a, b) => b.steps.length - a.steps.length);

/** The sweeps are the same for every seed, so the default count always finds what they find. */
function* sweepCases(operations: typeof operationNames) {
  const sweeps = sweepsOf(operations);
  for (const index of sweeps.keys()) yield caseOf(sweeps[(index * 7919) % sweeps.length](), 1);
}

test.each(Object.entries(bugs))('%s', async (name, wrappers) => {
  const methods = Object.keys(wrappers).map((method) => method.toLowerCase());
  const operations = operationNames.filter((one) => methods.includes(one.replace(/^Psa/, '').toLowerCase()));
  const adapter = new Adapter(await prepareClient(clientWith([name], false)), undefined);
  onTestFinished(async () => void (await adapter.close()));
  async function failsAny(cases: Iterable<Case>) {
    for (const one of cases) if ((await adapter.attempt(one)).verdict === 'fail') return true;
    return false;
  }

  if (!missedByTheGate.includes(name)) {
    const relevant = fixedCases.filter(({ steps }) =>
      steps.some(({ call }) => operations.includes(call.operation)),
    );
    expect(await failsAny(relevant), 'the gate').toBe(true);
  }
  expect(await failsAny(sweepCases(operations)), 'fuzz').toBe(true);
});

test('the manual gives these figures', () => {
  const all = Object.keys(bugs).length;
  const page = readFileSync(new URL('../../../docs/fuzz.md', import.meta.url), 'utf8');
  expect(page).toMatch(
    new RegExp(`\\| Node \\| ${all} \\| \\d+ \\| ${all - missedByTheGate.length} \\| ${all} \\|`),
  );
});
