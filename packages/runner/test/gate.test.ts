import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { faultyClient, faultySuite } from './faulty.js';

const list = ['--known-failures', 'known.yaml'];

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

describe('with a baseline', () => {
  it.each([
    ['decline', 'unsupported', ''],
    ['mangle', 'fail', '{ cause: Listed., cases: [t/x] }'],
  ])('%s is no way to pass', async (key, after, entry) => {
    const before = faultySuite(['good', 'x']);
    await before.command('gate');
    const baseline = ['--baseline', join(before.folder, 'results/results.json')];
    expect((await before.command('gate', baseline)).exitCode).toBe(0);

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
    const suite = faultySuite(['good', 'mangle']);
    await suite.command('gate', ['--update']);
    expect(parse(suite.read('known-failures.yaml'))).toEqual({
      formatVersion: 1,
      failures: [
        { cause: 'To be explained. body.key_name: expected mangle, got mangled', cases: ['t/mangle'] },
      ],
    });
    expect((await suite.command('gate', ['--known-failures', 'known-failures.yaml'])).exitCode).toBe(0);
  });

  it("drops what is mended, and keeps causes, comments, other clients' entries and cases that did not run", async () => {
    const suite = faultySuite([
      { key: 'good', id: 't/family/mended' },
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
  - { cause: Mended., cases: [t/fine] }
  - { cause: Theirs., client: go, cases: [t/fine] }
`,
    );
    expect((await suite.command('gate', [...list, '--update', '--level', 'required'])).exitCode).toBe(0);
    expect(suite.read('known.yaml')).toMatch(/^# Ours\.[^]*t\/mangle # since 1\.0/);
    expect(parse(suite.read('known.yaml')).failures).toEqual([
      { cause: 'A family.', cases: ['t/family/broken', 't/family/later', 't/mangle'] },
      { cause: 'Theirs.', client: 'go', cases: ['t/fine'] },
    ]);
  });
});
