import { expect, it } from 'vitest';
import { diffResults, failurePinOf, hasRegressed, mergeResults } from '../src/index.js';
import { sample, shardOf } from './samples.js';

const failure = (...found) => ({
  verdict: 'fail',
  evidence: {
    differences: found.map(([path, actual = 'y', expected = 'x']) => ({ path, expected, actual })),
    expected: {},
    actual: {},
  },
});
const [error, success] = ['the error "success"', 'success'].map((actual) => ['outcome', actual]);

it.each([
  ['unexpected error', [error]],
  [
    'no request + panic',
    [
      ['outcome', 'a panic: oops'],
      ['request', 'none'],
    ],
  ],
  [
    'unexpected status + wrong request (auth, header.opcode)',
    [['header.opcode'], ['auth'], ['outcome', 'status 1134']],
  ],
  ['wrong result (keys[].name)', [['result.keys[0].name'], ['result.keys[12].name']]],
  [
    'malformed request + unexpected request',
    [
      ['request', 'Ping', 'none'],
      ['request', '3 stray bytes', 'whole frames'],
    ],
  ],
  ['connection leak + repeated request', [['request', 'it 2 times', 'Ping once'], ['connections']]],
])('pins %s', (pin, found) => {
  expect(failurePinOf(failure(...found))).toBe(pin);
});

const pinned = { knownFailure: 'C', listed: { as: 'its pin' } };
const substitutes = { PsaDestroyKey: 'PsaExportKey' };

it.each([
  ['another field', failure(['body.a']), failure(['body.a'], ['body.b']), 'regressions'],
  ['one field fewer', failure(['body.a'], ['body.b']), failure(['body.a']), 'otherChanges'],
  [
    'another failure, listed in format 1',
    failure(error),
    { ...failure(['body.a']), knownFailure: 'C' },
    'regressions',
  ],
  ['another failure, pinned', failure(error), { ...failure(['body.a']), ...pinned }, 'otherChanges'],
  ['success for an error, even pinned', failure(error), { ...failure(success), ...pinned }, 'regressions'],
  [
    'a failure newly unsupported',
    failure(error),
    { verdict: 'unsupported', listed: { as: 'supported' } },
    'regressions',
  ],
  ['a pass now on a substitute', { verdict: 'pass' }, { verdict: 'pass', substitutes }, 'regressions'],
  ['a failure that passes on a substitute', failure(error), { verdict: 'pass', substitutes }, 'otherChanges'],
])('diff sorts %s', (_, before, after, group) => {
  const runOf = (result) =>
    sample({ node: '.' }, { results: [{ client: 'node', case: 'signing/case-0', ...result }] });
  const diff = diffResults(runOf(before), runOf(after));
  expect(['regressions', 'fixes', 'otherChanges'].filter((name) => diff[name].length > 0)).toEqual([group]);
});

it('a crash outside a call survives a merge from any shard, and is a regression', () => {
  const clean = sample({ node: '..' });
  const crashed = { ...clean, clients: [{ ...clean.clients[0], crash: { message: 'At exit.' } }] };
  const parts = [shardOf(clean, 1, 2), shardOf(crashed, 2, 2)].map((results) => ({ name: 'part', results }));
  expect(hasRegressed(diffResults(clean, mergeResults(parts)))).toBe(true);
  expect(hasRegressed(diffResults(crashed, crashed))).toBe(false);
});
