import { describe, expect, it } from 'vitest';
import { cli, shell } from '../../../test/helpers/cli.js';
import { faultyClient, faultySuite, verdicts } from './faulty.js';

describe('the exit code of run', () => {
  it.each([
    ['a failure that is not listed', '', 1],
    ['a listed failure', '{ cause: C, cases: [t/mangle] }', 0],
    ['one listed for this version', '{ cause: C, client: exec, versions: ">=1.2.0 <2", cases: [t/m*] }', 0],
    ['one listed for another version', '{ cause: C, versions: "<1.2.0", cases: [t/mangle] }', 1],
    ['one listed for another client', '{ cause: C, client: go, cases: [t/mangle] }', 1],
    ['a listed case that passes', '{ cause: C, cases: [t] }', 1],
    ['a case listed by id that is unsupported', '{ cause: C, cases: [t/mangle, t/decline] }', 1],
    ['a listed family with an unsupported member', '{ cause: C, cases: ["t/*e"] }', 0],
  ])('after %s', async (_, entry, code) => {
    const suite = faultySuite(['good', 'mangle', 'decline']);
    suite.write('known.yaml', `failures: [${entry}]`);
    const { stdout, exitCode } = await suite.command('run', ['--known-failures', 'known.yaml', '--json']);
    expect(verdicts(stdout)).toEqual({ good: 'pass', mangle: 'fail', decline: 'unsupported' });
    expect(JSON.parse(suite.read('results/results.json'))).toEqual(JSON.parse(stdout));
    expect(exitCode).toBe(code);
  });

  it.each([
    [['--case', 't/nothing'], '"t/nothing" selects no case.\nDid you mean "t/good"?'],
    [['--client', 'pyhton'], '"pyhton" is not a client id.'],
    [['--client', faultyClient('decline')], 'No case could be run.'],
    [['--client', 'node', '--client', 'node@./nowhere'], 'node@./nowhere is unavailable.'],
    [['--known-failures', 'none.yaml'], 'Cannot read none.yaml: it does not exist.'],
    [['--shard', '3/2'], 'I from 1 to N'],
    [['--out', 'suite.yaml/inside'], 'Cannot write suite.yaml/inside'],
  ])('is 2 for %j', async (args, message) => {
    const { stderr, exitCode } = await faultySuite(['good']).command('run', args);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(exitCode).toBe(2);
  });
});

it('shards split the cases, and merge gives the whole run back', async () => {
  const suite = faultySuite(['a', 'b', 'mangle', 'd', 'e']);
  const whole = await suite.command('run', ['--json']);
  const first = await suite.command('run', ['--json', '--shard', '1/2', '--out', 'one']);
  await suite.command('run', ['--shard', '2/2', '--out', 'two']);
  await cli(['merge', 'two', 'one', '--out', 'merged'], { cwd: suite.folder });
  expect(Object.keys(verdicts(first.stdout))).toEqual(['a', 'mangle', 'e']);
  expect(JSON.parse(suite.read('merged/results.json')).results).toEqual(JSON.parse(whole.stdout).results);
});

it('explain gives the rule, the exchange, what the client did, and a command that reproduces it', async () => {
  const suite = faultySuite(['good', { key: 'mangle', rule: 'Names go as they are.' }]);
  await suite.command('run');
  const explain = (...args: string[]) =>
    cli(['explain', 't/mangle', '--suite', 'suite.yaml', ...args], { cwd: suite.folder });
  const { stdout } = await explain();
  for (const part of [
    'Names go as they are.',
    'operation: PsaDestroyKey',
    'body.key_name: expected mangle, got mangled',
  ]) {
    expect(stdout).toContain(part);
  }
  const [{ reproduce }] = JSON.parse((await explain('--json')).stdout).clients;
  const again = await shell(`${reproduce} --json`, suite.folder);
  expect(verdicts(again.stdout)).toEqual({ mangle: 'fail' });
});

it('list shows ids, levels and titles', async () => {
  const { folder } = faultySuite(['a', { key: 'longer', level: 'recommended', title: 'Two' }]);
  expect((await cli(['list', '--suite', 'suite.yaml'], { cwd: folder })).stdout).toBe(
    't/a       required     T\nt/longer  recommended  Two',
  );
});
