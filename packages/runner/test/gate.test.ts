import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { faultyClient, faultySuite, verdicts } from './faulty.js';

const list = ['--known-failures', 'known.yaml'];
const wrongName = 'wrong request (body.key_name)';

it('fails on a new failure and names the field, and --level required ignores a recommended one', async () => {
  const suite = faultySuite(['good', { key: 'mangle', level: 'recommended' }]);
  const { stdout, exitCode } = await suite.command('gate');
  expect(stdout).toContain('body.key_name: expected mangle, got mangled');
  expect(stdout).toContain('The gate fails.');
  expect(exitCode).toBe(1);
  const required = await suite.command('gate', ['--level', 'required', '--json']);
  expect([required.exitCode, JSON.parse(required.stdout).passed]).toEqual([0, true]);
});

it('fails on an entry that passes, or that matches no case', async () => {
  const suite = faultySuite(['good']);
  suite.write('suite.yaml', 'sources: [cases.yaml, shipped]\ncases: [t]');
  for (const [id, objection] of [
    ['t/good', '1 known failure no longer fails.'],
    ['t/gone', 'known.yaml:1: the known failure "t/gone" matches no case.'],
  ]) {
    suite.write('known.yaml', `failures: [{ cause: C, cases: [${id}] }]`);
    const { stdout, exitCode } = await suite.command('gate', [...list, '--json']);
    expect([exitCode, JSON.parse(stdout).objections]).toEqual([1, [objection]]);
  }
});

it('says what a list of format 1 cannot catch', async () => {
  const suite = faultySuite(['mangle', 'decline']);
  suite.write('known.yaml', 'failures: [{ cause: C, cases: [t/mangle] }]');
  const { stderr, exitCode } = await suite.command('gate', list);
  expect(stderr).toContain('note: known.yaml is in format 1. It cannot catch');
  expect(exitCode).toBe(0);
});

it('with no list and no baseline, lets nothing be unsupported, while run does', async () => {
  const suite = faultySuite(['good', 'decline']);
  const { stdout, exitCode } = await suite.command('gate', ['--json']);
  expect([exitCode, JSON.parse(stdout).objections]).toEqual([1, ['1 case is newly unsupported.']]);
  expect((await suite.command('run')).exitCode).toBe(0);
});

it.each([
  ['cases: [t/mangle]', 'known.yaml:3: failures[0].cases: expected the ids under the way in which they fail'],
  ['cases: { hangs: [t/mangle] }', 'known.yaml:3: failures[0].cases.hangs: expected a pin'],
])('refuses format 2 with %s', async (cases, message) => {
  const suite = faultySuite(['mangle']);
  suite.write('known.yaml', `formatVersion: 2\nfailures:\n  - { cause: C, ${cases} }`);
  const { stderr, exitCode } = await suite.command('gate', list);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});

it.skipIf(process.getuid() !== 0)('does not pin a case that is unsupported only for root', async () => {
  const suite = faultySuite(['good', { key: 'user', client: { unprivileged: true } }]);
  const { stdout, exitCode } = await suite.command('gate', [
    '--client',
    faultyClient('root'),
    '--update',
    '--json',
  ]);
  expect([exitCode, verdicts(stdout).user]).toEqual([0, 'unsupported']);
  expect(parse(suite.read('known-failures.yaml')).unsupported).toEqual([]);
});

describe('with a baseline', () => {
  it.each([
    ['decline', 'unsupported', ''],
    ['mangle', 'fail', '{ cause: Listed., cases: [t/x] }'],
  ])('%s is no way to pass', async (key, after, entry) => {
    const before = faultySuite(['good', 'x']);
    await before.command('gate');
    const baseline = ['--baseline', join(before.folder, 'results/results.json')];
    expect((await before.command('gate', [...baseline, '--out', 'again'])).exitCode).toBe(0);

    const suite = faultySuite(['good', { key, id: 't/x' }]);
    suite.write('known.yaml', `failures: [${entry}]`);
    expect((await suite.command('gate', list)).exitCode).toBe(0);
    const { stdout, exitCode } = await suite.command('gate', [...list, ...baseline]);
    expect(stdout).toContain(`Regression: t/x is now ${after}.`);
    expect(exitCode).toBe(1);
  });

  it('that has nothing to compare, it exits 2', async () => {
    const other = faultySuite(['elsewhere']);
    await other.command('gate');
    const { stdout, exitCode } = await faultySuite(['good']).command('gate', [
      '--baseline',
      join(other.folder, 'results'),
    ]);
    expect(stdout).toContain('The baseline has no results for this client and these cases.');
    expect(exitCode).toBe(2);
  });
});

it.each([['rust@./nowhere'], [faultyClient('decline')]])(
  'exits 2 and updates nothing when %s cannot run',
  async (client) => {
    const suite = faultySuite(['good']);
    const { exitCode } = await suite.command('gate', ['--client', client, '--update']);
    expect(exitCode).toBe(2);
    expect(existsSync(join(suite.folder, 'known-failures.yaml'))).toBe(false);
  },
);

describe('--update', () => {
  it('writes a list with which the gate passes', async () => {
    const suite = faultySuite(['good', 'mangle', 'decline']);
    await suite.command('gate', ['--update']);
    expect(parse(suite.read('known-failures.yaml'))).toEqual({
      formatVersion: 2,
      failures: [
        {
          cause: 'To be explained. body.key_name: expected mangle, got mangled',
          cases: { [wrongName]: ['t/mangle'] },
        },
      ],
      unsupported: [{ cases: ['t/decline'] }],
    });
    expect((await suite.command('gate', ['--known-failures', 'known-failures.yaml'])).exitCode).toBe(0);
  });

  it("converts format 1, drops what is fixed, and keeps causes, comments, other clients' entries and cases that did not run", async () => {
    const suite = faultySuite([
      { key: 'good', id: 't/family/fixed' },
      { key: 'mangle', id: 't/family/broken' },
      { key: 'mangle', id: 't/family/later', level: 'recommended' },
      'mangle',
      'fine',
    ]);
    suite.write(
      'known.yaml',
      `# Ours.
failures:
  - cause: A family.
    cases:
      - t/family
      - t/mangle # since 1.0
  - { cause: Fixed., cases: [t/fine] }
  - { cause: Theirs., client: go, cases: [t/fine] }
`,
    );
    expect((await suite.command('gate', [...list, '--update', '--level', 'required'])).exitCode).toBe(0);
    expect(suite.read('known.yaml')).toMatch(/^# Ours\.[^]*t\/mangle # since 1\.0/);
    expect(parse(suite.read('known.yaml')).failures).toEqual([
      {
        cause: 'A family.',
        cases: { any: ['t/family/later'], [wrongName]: ['t/family/broken', 't/mangle'] },
      },
      { cause: 'Theirs.', client: 'go', cases: { any: ['t/fine'] } },
    ]);
  });
});

it('a list that was not named excuses nothing, and the gate says how to use it', async () => {
  const suite = faultySuite(['a', 'crash']);
  expect((await suite.command('gate', ['--update'])).exitCode).toBe(0);
  const { exitCode, stderr } = await suite.command('gate');
  expect([exitCode, stderr]).toEqual([
    1,
    expect.stringContaining('add --known-failures known-failures.yaml'),
  ]);
  expect(stderr).not.toContain('--update');
});
