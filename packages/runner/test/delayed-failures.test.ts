import { describe, expect, it } from 'vitest';
import { faultyClient, faultySuite } from './faulty.js';
import { faultyColumn } from './faulty-column.js';

describe('a crash outside a call is reported for the client', () => {
  it.each([
    ['at exit', ['a', 'b'], 'crash-at-exit', /SIGSEGV.* even when no call was made/],
    ['at exit, when every adapter is lost in a case', ['crash'], 'crash-at-exit', /no call was made/],
    ['at exit, caused by one case', ['a', 'corrupt', 'b', 'c'], '', /SIGSEGV.* t\/1-corrupt\.$/],
    ['at exit, with an exit code', ['a', 'throw-at-exit'], '', /exit code 7.* t\/1-throw-at-exit/],
    ['at exit, hidden by a later case that crashes', ['corrupt', 'crash', 'a'], '', /t\/0-corrupt/],
    ['after the last answer', ['a', 'crash-after'], '', /SIGSEGV.* t\/1-crash-after/],
    ['with exit code 0 after an answer', ['quit-after'], '', /exit code 0.* t\/0-quit-after/],
    ["with the adapter's usual exit code, too early", ['quit-after'], 'exit-1', /exit code 1/],
  ])('%s', async (_, keys, quirk, message) => {
    const { crash, verdicts } = await faultyColumn(keys, { quirk });
    // A shell that does not exec its command reports the signal as a code.
    expect(crash?.message.replace('exit code 139', 'SIGSEGV')).toMatch(message);
    expect(verdicts).toEqual(keys.map((key) => (key === 'crash' ? 'fail' : 'pass')));
  });

  it('and not for the case that an earlier one set up to crash', async () => {
    const { crash, verdicts } = await faultyColumn(['poison', 'innocent']);
    expect(verdicts).toEqual(['pass', 'pass']);
    expect(crash).toMatchObject({ output: expect.stringContaining('last words') });
  });
});

it.each([
  ['a case that crashes by itself', ['a', 'crash', 'b'], ''],
  ['an adapter that always exits with code 1', ['a', 'b'], 'exit-1'],
])('%s is no crash outside a call', async (_, keys, quirk) => {
  const { crash, verdicts } = await faultyColumn(keys, { quirk });
  expect(crash).toBeUndefined();
  expect(verdicts).toEqual(keys.map((key) => (key === 'crash' ? 'fail' : 'pass')));
});

it('a crash at exit fails the gate, even with every failing case listed', async () => {
  const suite = faultySuite(['a', 'crash']);
  const gate = (quirk: string, ...args: string[]) =>
    suite.command('gate', ['--client', faultyClient(quirk), '--known-failures', 'known.yaml', ...args]);
  suite.write('known.yaml', 'failures: [{ cause: It crashes., cases: [t/crash] }]');
  expect((await gate('')).exitCode).toBe(0);
  for (const args of [[], ['--update']]) {
    const { exitCode, stdout, stderr } = await gate('crash-at-exit', ...args);
    expect([exitCode, stdout + stderr]).toEqual([1, expect.stringContaining('crashed outside a call')]);
  }
});

it('a hang that needs an earlier case is not lost by confirming it on a new adapter', async () => {
  const { results } = await faultyColumn(['exhaust', 'innocent']);
  expect(results).toMatchObject([
    { verdict: 'pass' },
    { verdict: 'error', message: expect.stringContaining('only after earlier cases') },
  ]);
});
