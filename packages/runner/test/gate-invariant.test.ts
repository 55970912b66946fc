// The invariant: once `--update` has recorded a run, the gate passes a later run if and only if every case
// behaves as it did: it passes, is unsupported, or fails with the same kinds and fields. A case that we add
// later may pass or be unsupported.
import fc from 'fast-check';
import { parseYaml } from '@parsec-conformance/cases';
import { newResults } from '@parsec-conformance/results';
import { shippedPath } from '@parsec-conformance/support';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { checkBaseline } from '../src/baseline.js';
import { decide } from '../src/decision.js';
import { differencesToKeep } from '../src/judge/evidence.js';
import { markKnownFailures } from '../src/known-failures/apply.js';
import { knownFailuresIn } from '../src/known-failures/list.js';
import { updatedList } from '../src/known-failures/update.js';

const steps = [{ call: { operation: 'PsaDestroyKey' } }];
const shipped = (id) => ({ id, origin: shippedPath('fixtures', 'cases', 'some.yaml:1'), steps });
const released = [
  ...['delivery/left-open/result', 'headers/size/longer-by-4'].map(shipped),
  ...['statuses/code/22', 'statuses/code/1149', 'statuses/code/1153', 'statuses/as-ping/version'].map(
    shipped,
  ),
  ...['own/a', 'own/b'].map((id) => ({ id, origin: 'cases.yaml:1', steps })),
];
const later = ['statuses/code/later', 'statuses/code/22/later', 'headers/later'].map(shipped);
const suiteOf = (catalogue, cases = catalogue) => ({ name: 'full', cases, catalogue, includesShipped: true });

const failure = (message, ...found) => ({
  verdict: 'fail',
  message,
  evidence: {
    differences: found.map(([path, actual]) => ({ path, expected: 'x', actual })),
    expected: {},
    actual: {},
  },
});
// `n` stands for all that varies between runs and machines.
const behaviours = {
  pass: () => ({ verdict: 'pass' }),
  unsupported: (n) => ({ verdict: 'unsupported', message: `No ${n}.` }),
  crash: (n) => failure('m', ['outcome', `a crash: the process ${n}`]),
  hang: () => failure('m', ['outcome', 'a hang: the call never returned']),
  error: (n) => failure('m', ['outcome', `the error "/tmp/${n}.sock"`]),
  success: () => failure('m', ['outcome', 'success']),
  laterSuccess: () => failure('call 2: m', ['outcome', 'success']),
  oneField: (n) => failure('m', ['body.alg', `${n}`]),
  twoFields: (n) =>
    failure(
      'm',
      ...[
        ['body.alg', 'y'],
        ['body.hash', 'y'],
      ][n % 2 ? 'toReversed' : 'slice'](),
    ),
  result: (n) => failure('m', [`result.keys[${n}].name`, 'y']),
};

function runOf(names, cases = released, n = 0) {
  return newResults({
    clients: [{ id: 'node', state: 'ran', language: 'node', version: '1.0.0' }],
    cases: cases.map(({ id }) => ({ id })),
    results: cases.map(({ id }, at) => ({ client: 'node', case: id, ...behaviours[names[at]](n) })),
  });
}

function objectionsTo(run, text, catalogue = released) {
  markKnownFailures(run, knownFailuresIn(parseYaml(text, 'list'), 'list'), catalogue);
  return decide(run, []).objections;
}

const update = (text, run, suite = suiteOf(released)) => updatedList(text, 'list', run, suite);
const behaviour = fc.constantFrom(...Object.keys(behaviours));
const arrayOf = (item, { length }) => fc.array(item, { minLength: length, maxLength: length });
// Often one behaviour for most cases, so that whole families are listed.
const client = behaviour.chain((usual) =>
  arrayOf(fc.oneof(fc.constant(usual), fc.constant(usual), behaviour), released),
);
const pattern = fc.constantFrom(
  'statuses',
  'statuses/code',
  '*/code/11*',
  'own',
  'gone',
  ...released.map(({ id }) => id),
);
const format1 = fc
  .array(
    fc.record({
      cause: fc.constantFrom('A', 'B'),
      client: fc.constantFrom(undefined, 'node', 'go'),
      cases: fc.array(pattern, { maxLength: 3 }),
    }),
    { maxLength: 3 },
  )
  .map((failures) => stringify({ failures }));
const anyList = fc.oneof(
  format1,
  fc.tuple(format1, client).map(([text, names]) => update(text, runOf(names))),
);
const check = (...args) => fc.assert(fc.property(...args), { seed: 12, numRuns: 60 });

describe('after --update, from any list', () => {
  it('the gate passes the same behaviour, and fails every change to one case', () => {
    check(anyList, client, fc.nat(released.length - 1), fc.nat(9), (start, names, at, n) => {
      const text = update(start, runOf(names));
      for (const other of Object.keys(behaviours)) {
        const objections = objectionsTo(runOf(names.with(at, other), released, n), text);
        expect(objections.length === 0, `${released[at].id} as ${other} against\n${text}`).toBe(
          other === names[at],
        );
      }
    });
  });

  it('another update changes nothing', () => {
    check(anyList, client, fc.nat(9), (start, names, n) => {
      const text = update(start, runOf(names));
      expect(update(text, runOf(names, released, n))).toBe(text);
    });
  });

  it('an update from some of the cases keeps what the list says of the rest', () => {
    check(client, client, fc.integer({ min: 1, max: released.length }), (first, second, count) => {
      const some = released.slice(0, count);
      const text = update(update('', runOf(first)), runOf(second, some), suiteOf(released, some));
      expect(objectionsTo(runOf([...second.slice(0, count), ...first.slice(count)]), text)).toEqual([]);
    });
  });
});

describe('cases that we add later', () => {
  const all = [...released, ...later];
  const harmless = arrayOf(fc.constantFrom('pass', 'unsupported'), later);

  it('change nothing for a list of either format if they pass or are unsupported', () => {
    check(anyList, client, harmless, (text, names, added) => {
      expect(objectionsTo(runOf([...names, ...added], all), text, all)).toEqual(
        objectionsTo(runOf(names), text),
      );
    });
  });

  it('fail the gate if they fail in a way that the list does not have, and an update records them', () => {
    check(client, arrayOf(behaviour, later), (names, added) => {
      const text = update('', runOf(names));
      const isNew = added.some((name) => !['pass', 'unsupported', ...names].includes(name));
      const run = () => runOf([...names, ...added], all);
      if (isNew) expect(objectionsTo(run(), text, all)).not.toEqual([]);
      expect(objectionsTo(run(), update(text, run(), suiteOf(all)), all)).toEqual([]);
    });
  });

  it('do not make a baseline partial, while any released case that it lacks does', () => {
    const passing = all.map(() => 'pass');
    check(fc.subarray(released, { minLength: 1 }), (some) => {
      const { blockers } = checkBaseline(runOf(passing, some), runOf(passing, all), suiteOf(all), false);
      expect(blockers).toHaveLength(some.length === released.length ? 0 : 1);
    });
    const { blockers, notices } = checkBaseline(runOf(passing), runOf(passing, all), suiteOf(all), false);
    expect([blockers, notices]).toEqual([[], ['3 cases are newer than the baseline.']]);
  });
});

it('an update keeps comments and causes, through aliases, split families and changed pins', () => {
  const text = update(
    `# Top.
failures:
  # First.
  - &base
    cause: Ours. # Beside the cause.
    cases: &ids
      # Above the family.
      - statuses/code # Beside the family.
  # Second.
  - { <<: *base, client: go }
  - cause: Flow.
    cases: [own/a] # After the list.
# End.
`,
    runOf(['pass', 'pass', 'hang', 'pass', 'hang', 'pass', 'crash', 'pass']),
  );
  const changed = update(text, runOf(['pass', 'pass', 'error', 'pass', 'error', 'pass', 'hang', 'pass']));
  expect(changed.match(/#.*/g).sort()).toEqual(
    [
      'Top',
      'First',
      'Beside the cause',
      'Above the family',
      'Beside the family',
      'Second',
      'After the list',
      'End',
    ]
      .map((one) => `# ${one}.`)
      .sort(),
  );
  expect(parseYaml(changed, 'list')[0].value.failures).toEqual([
    { cause: 'Ours.', cases: { 'unexpected error': ['statuses/code/1153', 'statuses/code/22'] } },
    { cause: 'Ours.', client: 'go', cases: { any: ['statuses/code'] } },
    { cause: 'Flow.', cases: { hang: ['own/a'] } },
  ]);
});

it('a case that newly runs on a substitute fails the gate until the list names the operation', () => {
  const passing = released.map(() => 'pass');
  const substituted = () => {
    const run = runOf(passing);
    for (const result of run.results) result.substitutes = { PsaDestroyKey: 'PsaExportKey' };
    return run;
  };
  const before = update('', runOf(passing));
  expect(objectionsTo(substituted(), before)).toEqual(['8 cases are newly unsupported.']);
  const after = update(before, substituted());
  expect(objectionsTo(substituted(), after)).toEqual([]);
  expect(update(after, runOf(passing))).toBe(before);
});

it('many differences in one field do not push another out of the evidence, and so out of the pin', () => {
  const many = Array.from({ length: 200 }, (_, at) => ({
    path: `body.items[${at}]`,
    expected: 'x',
    actual: 'y',
  }));
  const success = { path: 'outcome', expected: 'an error', actual: 'success' };
  expect(differencesToKeep([...many, success])).toEqual([...many.slice(0, 50), success]);
});
