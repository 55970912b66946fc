// What users wrote against a release has to mean the same in every later one.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadCases } from '@parsec-conformance/cases';
import { checkUpgrade } from '@parsec-conformance/kim';
import { readResults } from '@parsec-conformance/results';
import { expect, it } from 'vitest';
import { cli, repository, testFolder } from './helpers/cli.js';

const stored = (path: string) => join(repository, 'test/stored', path);

it('cases, a suite and known failures of format 1 still pass the gate', async () => {
  const { stdout, stderr, exitCode } = await cli(
    [
      'gate',
      '--client=node',
      '--suite=suite.yaml',
      '--known-failures=known-failures.yaml',
      '--json',
      `--out=${testFolder()}`,
    ],
    { cwd: stored('suite-1') },
  );
  expect(exitCode, String(stderr)).toBe(0);
  expect(JSON.parse(String(stdout)).results).toMatchObject([
    { case: 'stored/sign/sha256', verdict: 'pass' },
    { case: 'stored/sign/sha384', verdict: 'pass' },
    { case: 'stored/steps', verdict: 'pass' },
    { case: 'stored/wrong-on-purpose', verdict: 'fail', knownFailure: 'The case is wrong on purpose.' },
    { case: 'delivery/cut/header/after-opcode', verdict: 'pass' },
  ]);
});

it('known failures of format 2 still pass the gate, against a baseline with pins', async () => {
  const { stdout, stderr, exitCode } = await cli(
    [
      'gate',
      '--client=node',
      '--suite=suite.yaml',
      `--known-failures=${stored('known-failures-2.yaml')}`,
      `--baseline=${stored('results-1-pinned.json')}`,
      '--json',
      `--out=${testFolder()}`,
    ],
    { cwd: stored('suite-1') },
  );
  expect(exitCode, String(stderr)).toBe(0);
  const { results } = JSON.parse(readFileSync(stored('results-1-pinned.json'), 'utf8'));
  const marks = ({ verdict, knownFailure, listed }) => [verdict, knownFailure, listed];
  expect(JSON.parse(String(stdout)).results.map(marks)).toEqual(results.map(marks));
});

it('the case history starts with the first release, and has every case', () => {
  const history = readFileSync(join(repository, 'suites/case-history.txt'), 'utf8').trim().split('\n');
  const digest = createHash('sha256').update(history.slice(0, 733).join('\n')).digest('hex');
  expect(digest, 'ids may only be appended').toBe(
    'cc59897e49b3622182b313b3ead1714a661a860e26e3287eafc98ee9c2f2fc25',
  );
  expect(history.toSorted(), 'run npm run generate').toEqual(
    loadCases()
      .map(({ id }) => id)
      .sort(),
  );
});

it('short forms of format 1 still give the same bytes', () => {
  const [{ steps }] = loadCases([stored('suite-1/cases.yaml')]);
  expect(steps[0].call.arguments).toMatchObject({
    key_name: 'ababab',
    hash: '00ff686900ff2f169f9b4e6a1024752209cd5410ebb84959eee0ac73c29a04c2',
  });
});

it('every released case id is still there', () => {
  const present = new Set(loadCases().map(({ id }) => id));
  const released = readFileSync(stored('case-ids.txt'), 'utf8').trim().split('\n');
  expect(released.filter((id) => !present.has(id))).toEqual([]);
});

it('a results.json of format 1 opens whole, and still makes every report', async () => {
  const path = stored('results-1.json');
  expect(await readResults(path)).toMatchObject(JSON.parse(readFileSync(path, 'utf8')));
  const out = testFolder();
  const { exitCode, stdout, stderr } = await cli(['report', path, '--out', out]);
  expect(exitCode, String(stderr)).toBe(0);
  expect(stdout).toContain('19 passed, 4 known failures, 1 unsupported; 3 of 3 KIM cells as predicted');
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('headers/size/longer-by-4');
});

it('a store that the first release migrated still loads', async () => {
  const { ok, keys } = await checkUpgrade({
    configPath: stored('migrated-store-1/config.toml'),
    to: '1.5.0',
  });
  expect(keys.map(({ application, name, fate }) => [application, name, fate])).toEqual([
    ['app', 'aes-gcm', 'loads'],
    ['app', 'rsa-oaep', 'loads'],
    ['app', 'rsa-sign', 'loads'],
    ['zürich/app', 'clé ~~~ ???', 'loads'],
  ]);
  expect(ok).toBe(true);
});
