import { newResults } from '../src/index.js';

const statuses = {
  '.': { verdict: 'pass' },
  '-': { verdict: 'unsupported', message: 'no such call' },
  F: { verdict: 'fail', message: 'header.opcode: expected 4, got 5' },
  K: {
    verdict: 'fail',
    message: 'outcome: expected success, got an error',
    knownFailure: 'Opcode 32 is unknown',
  },
  S: { verdict: 'pass', knownFailure: 'Fixed long ago' },
  E: { verdict: 'error', message: 'the adapter answered twice' },
};

const clientEntry = (id, marks) =>
  marks === null
    ? { id, state: 'unavailable', reason: 'The toolchain is missing.', remedy: 'apt-get install golang' }
    : { id, state: 'ran' };

/**
 * Results from a string for each client, with a character for each case: `.` pass, `-` unsupported, `F` new failure,
 * `K` known failure, `S` stale entry, `E` error. `null` is an unavailable client.
 */
export function sample(columns, fields = {}) {
  const count = Math.max(0, ...Object.values(columns).map((marks) => marks?.length ?? 0));
  const cases =
    fields.cases ??
    Array.from({ length: count }, (_, at) => {
      const topic = at < 3 ? 'signing' : 'wire';
      const level = at % 3 === 2 ? 'recommended' : 'required';
      return {
        id: `${topic}/case-${at}`,
        level,
        opcodes: [4],
        topic,
        title: `Title ${at}`,
        rule: `Rule ${at}.`,
      };
    });
  return newResults({
    startedAt: '2026-01-02T03:04:05.000Z',
    suite: { name: 'default', digest: 'abc' },
    clients: Object.entries(columns).map(([id, marks]) => clientEntry(id, marks)),
    cases,
    results: Object.entries(columns).flatMap(([client, marks]) =>
      [...(marks ?? '')].map((mark, at) => ({ client, case: cases[at].id, ...statuses[mark] })),
    ),
    ...fields,
  });
}

/** The same for one client against service releases, with two workflows. */
export function serviceMatrix(client, rows) {
  const workflows = ['discover', 'sign'].map((id) => ({ id, title: `Workflow ${id}` }));
  return {
    services: Object.entries(rows).map(([id, marks]) => clientEntry(id, marks)),
    workflows,
    results: Object.entries(rows).flatMap(([service, marks]) =>
      [...(marks ?? '')].map((mark, at) => ({
        client,
        service,
        workflow: workflows[at].id,
        ...statuses[mark],
      })),
    ),
  };
}

export function kimCell(writer, reader, observed = 'loads', predicted = observed) {
  const store = { manager: 'OnDisk', provider: 'MbedCrypto', scenario: 'untouched' };
  return { writer, reader, ...store, predicted, observed, agrees: predicted === observed };
}

/** One shard of a run, dealt as `run --shard` deals it. */
export function shardOf(whole, index, count) {
  const cases = whole.cases.filter((_, at) => at % count === index - 1);
  const results = whole.results.filter((result) => cases.some(({ id }) => id === result.case));
  return { ...whole, shard: { index, count }, cases, results };
}
