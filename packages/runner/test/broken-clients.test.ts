// Copies of the real Node client, each broken in a way that the gate has to catch.
import { appendFileSync, cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, repository, testFolder } from '../../../test/helpers/cli.js';

const forgery = 'statuses/refusal/PsaVerifyHash';

function project() {
  const cwd = testFolder();
  writeFileSync(join(cwd, 'suite.yaml'), `cases: [discovery/ping, signatures/sign-hash, ${forgery}]`);
  mkdirSync(join(cwd, 'c'));
  symlinkSync(join(repository, 'node_modules'), join(cwd, 'c/node_modules'));
  const command = (name, ...args) => cli([name, '--client=node@./c', '--suite=suite.yaml', ...args], { cwd });
  /** `P` is the client's prototype, and `E` its error class. */
  function release(code = '') {
    for (const part of ['dist', 'package.json'])
      cpSync(join(repository, 'packages/client', part), join(cwd, 'c', part), { recursive: true });
    const imports =
      'import { ParsecClient as C } from "./client.js"; import { ParsecError as E } from "./errors.js";';
    appendFileSync(join(cwd, 'c/dist/index.js'), `\n${imports} const P = C.prototype;\n${code}\n`);
  }
  release();
  return { cwd, command, release, read: (path) => readFileSync(join(cwd, path), 'utf8') };
}

it('a known failure that turns into accepting a forged signature fails the gate, diff and every report', async () => {
  const { cwd, command, release, read } = project();
  const onForgery = (code) =>
    release(
      `const v = P.verifyHash; P.verifyHash = function (...a) { return v.apply(this, a).catch(() => { ${code} }); };`,
    );
  onForgery('throw new E("bad signature");');
  expect((await command('gate', '--update', '--out=r1')).exitCode).toBe(0);
  onForgery('return;');
  const list = '--known-failures=known-failures.yaml';
  const { stdout, exitCode } = await command('gate', list, '--out=r2');
  expect([exitCode, stdout]).toEqual([1, expect.stringContaining('1 known failure now fails differently.')]);
  for (const report of [
    stdout,
    ...['report.html', 'junit.xml', 'summary.md'].map((name) => read(`r2/${name}`)),
  ])
    expect(report).toMatch(/Listed as \S+unexpected error\S+ but is now \S+unexpected success/);
  const diff = await cli(['diff', 'r1', 'r2'], { cwd });
  expect([diff.exitCode, diff.stdout]).toEqual([
    1,
    expect.stringContaining('unexpected error → unexpected success'),
  ]);

  const relisted = await command('gate', list, '--update', '--baseline=r1');
  expect(relisted.stderr).toContain(`Check the cause of ${forgery}`);
  expect([relisted.exitCode, relisted.stdout]).toEqual([
    1,
    expect.stringContaining(`Regression: ${forgery} was`),
  ]);
});

it('a client with only ping left fails the gate on the shipped lists', async () => {
  const { command, release, read } = project();
  release(`for (const p of [P, Object.getPrototypeOf(P)]) for (const n of Object.getOwnPropertyNames(p))
    if (!['constructor', 'send', 'ping'].includes(n)) delete p[n];`);
  const { stdout, exitCode } = await command('gate');
  expect([exitCode, stdout]).toEqual([1, expect.stringMatching(/\d+ cases are newly unsupported/)]);
  expect(read('results/junit.xml')).toContain('<failure type="newly-unsupported"');
  for (const name of ['report.html', 'summary.md'])
    expect(read(`results/${name}`)).toContain('Newly unsupported');
});

describe('a baseline', () => {
  it('is not overwritten, however its path is spelled', async () => {
    const { cwd, command, release, read } = project();
    await command('gate');
    const stored = read('results/results.json');
    symlinkSync('results', join(cwd, 'folder-link'));
    symlinkSync('results/results.json', join(cwd, 'file-link'));
    release('delete P.signHash;');
    for (const flags of [
      ['--baseline=results/results.json'],
      ['--baseline=file-link'],
      ['--baseline=folder-link', `--out=${cwd}/absent/../results/`],
      ['--baseline=results', '--out=folder-link'],
    ]) {
      const { stderr, exitCode } = await command('gate', ...flags);
      expect([exitCode, stderr]).toEqual([2, expect.stringContaining('would overwrite its own baseline')]);
    }
    expect(read('results/results.json')).toBe(stored);
  });

  it('from a filtered run says so, and is not enough without a flag', async () => {
    const { command, read } = project();
    await command('run', '--case=discovery/ping/current', '--out=base');
    expect(JSON.parse(read('base/results.json')).suite.filter).toMatchObject({
      selected: 1,
      cases: ['discovery/ping/current'],
    });
    expect(read('base/report.html')).toMatch(/Partial run.*filtered to 1 of \d+ cases/s);

    const gap = expect.stringMatching(/^The baseline has no verdict on \d+ of \d+ cases/);
    const refused = await command('gate', '--baseline=base', '--json');
    expect([refused.exitCode, JSON.parse(refused.stdout).obstacles]).toEqual([2, [gap]]);
    const allowed = await command('gate', '--baseline=base', '--json', '--allow-partial-baseline');
    expect([allowed.exitCode, JSON.parse(allowed.stdout).notices]).toEqual([0, [gap]]);
  });
});
