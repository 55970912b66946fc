import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readResults, writeResults } from '@parsec-conformance/results';
import { describe, expect, it } from 'vitest';
import { kimCell, sample } from '../packages/results/test/samples.js';
import { cli, repository } from './helpers/cli.js';
import { actionStep, github, job, load } from './helpers/github.js';
import { coldBuildMs, skipsLiveTests } from './helpers/needs.js';
import { alteredService, serviceScript } from './helpers/service.js';

const nightly = load('workflows/nightly.yml');

describe('every workflow and action', () => {
  const documents = readdirSync(github, { recursive: true })
    .filter((path) => path.endsWith('.yml'))
    .map(load);
  const steps = documents.flatMap(({ jobs, runs }) =>
    Object.values(jobs ?? { runs }).flatMap((one) => one.steps),
  );

  const scripts = steps.flatMap(({ run }) => run ?? []);
  const mentions = (pattern) => [...scripts.join('\n').matchAll(pattern)].map(([, ...groups]) => groups);

  it('uses only commands and flags that exist', async () => {
    const calls = mentions(/^\s*parsec-conformance ((?:kim )?[a-z]+)(.*)/gm);
    expect(calls.map(([command]) => command)).toEqual(
      expect.arrayContaining(['versions', 'run', 'fuzz', 'kim matrix', 'certify', 'merge', 'diff', 'report']),
    );
    for (const [command, rest] of calls) {
      const { stdout: help } = await cli([...command.split(' '), '--help']);
      expect(help).toContain(`Usage: parsec-conformance ${command} `);
      for (const flag of rest.match(/--[a-z-]+/g) ?? []) expect(help, command).toContain(`\n  ${flag} `);
    }
  });

  it('uses only scripts that exist', () => {
    const manifest = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
    const npmScripts = mentions(/npm run (\S+)/g).flat();
    const files = mentions(/(?:bash|node) ([\w./-]+)$/gm).flat();
    expect([...npmScripts, ...files]).toEqual(expect.arrayContaining(['mutation', '.ci/run']));
    expect(Object.keys(manifest.scripts)).toEqual(expect.arrayContaining(npmScripts));
    expect(files.filter((path) => !existsSync(join(repository, path)))).toEqual([]);
  });

  it('installs the test tools in each job that runs vitest', () => {
    const jobs = Object.values(nightly.jobs).filter(({ steps }) =>
      steps.some(({ run }) => run?.includes('vitest')),
    );
    expect(jobs.length).toBeGreaterThan(1);
    for (const { steps } of jobs)
      expect(steps.find(({ uses }) => uses === './.github/actions/set-up').with?.dev).toBe('true');
  });

  it('passes values to the shell only through the environment', () => {
    expect(scripts.length).toBeGreaterThan(10);
    expect(scripts.filter((script) => script.includes('${{'))).toEqual([]);
  });

  it('can only read, but for the job that publishes the page', () => {
    const workflows = documents.filter(({ jobs }) => jobs);
    for (const { permissions } of workflows) expect(permissions).toEqual({ contents: 'read' });
    const raised = workflows
      .flatMap(({ jobs }) => Object.values(jobs))
      .filter(({ permissions }) => permissions);
    expect(raised).toEqual([nightly.jobs.publish]);
    for (const step of steps.filter(({ uses }) => uses?.startsWith('actions/checkout@'))) {
      expect(step.with['persist-credentials']).toBe(false);
    }
  });
});

describe('the key store action', () => {
  const { step, withInputs } = actionStep('kim-matrix', 'check');

  it('exits 2 without a build', async () => {
    const { exitCode, summary } = await job().run(step, withInputs({ 'service-bin': '$(touch ran)' }));
    expect([exitCode, summary]).toEqual([2, expect.stringContaining('could not be completed')]);
  });

  it.skipIf(skipsLiveTests())(
    'passes 1.5.0, and names the key that a build loses',
    { timeout: coldBuildMs },
    async () => {
      const { run } = job();
      const real = await alteredService();
      const stores = { providers: 'MbedCrypto', writers: '1.4.1,\n1.3.0\n' };
      const passed = await run(step, withInputs({ 'service-bin': real, ...stores }));
      expect(passed, passed.log).toMatchObject({
        exitCode: 0,
        summary: expect.stringMatching(/check passes[^]*6 stores/),
      });
      expect(existsSync(join(passed.output.split('\n')[1], 'report.html'))).toBe(true);

      const losing = serviceScript(
        `[ "$1" = --config ] && rm -f 0000000000000005.psa_its\nexec '${real}' "$@"`,
      );
      const failed = await run(step, withInputs({ 'service-bin': losing, ...stores }));
      expect(failed, failed.log).toMatchObject({
        exitCode: 1,
        summary: expect.stringMatching(/check fails[^]*deleted +"aes-gcm"/),
      });
    },
  );
});

it('the nightly runs only test files that exist', () => {
  const files = JSON.stringify(nightly).match(/packages\/\S+?\.test\.ts/g);
  expect(files.filter((path) => !existsSync(join(repository, path)))).toEqual([]);
});

describe('the gate action', () => {
  const { step, withInputs } = actionStep('gate', 'gate');

  it('passes a good client, then fails on a stale entry, with inputs that a shell would misread', async () => {
    const { cwd, run } = job();
    const suite = 'my suite; $(touch ran) *.yaml';
    writeFileSync(join(cwd, suite), 'cases: [signatures]\n');
    const passed = await run(step, withInputs({ client: 'node', suite, level: 'required' }));
    expect(passed, passed.log).toMatchObject({
      exitCode: 0,
      summary: expect.stringMatching(/gate passes[^]*\| signatures \|/),
    });
    const baseline = passed.output.split('\n')[1];
    const { cases } = await readResults(baseline);

    const [list, out] = ['-known "failures".yaml', 'out `touch ran`'];
    writeFileSync(
      join(cwd, list),
      `failures:\n  - { cause: Fixed, client: node, cases: [${cases[0].id}] }\n`,
    );
    const failed = await run(
      step,
      withInputs({ client: 'node', suite, baseline, out, 'known-failures': list }),
    );
    expect(failed, failed.log).toMatchObject({
      exitCode: 1,
      summary: expect.stringMatching(/gate fails[^]*Stale/),
    });
    expect(readdirSync(cwd).sort()).toEqual([list, suite, out]);
    expect(failed.log).toMatch(/^::stop-commands::(\S+)\n[^]*\n::\1::$/);
  });

  it('accepts a baseline that lacks cases only if its input is true', async () => {
    const { cwd, run } = job();
    writeFileSync(join(cwd, 'suite.yaml'), 'cases: [discovery]\n');
    await cli(['run', '--client=node', '--case=discovery/ping', '--out=earlier'], { cwd });
    const inputs = { client: 'node', suite: 'suite.yaml', baseline: 'earlier/results.json' };
    const exitCodeWith = async (value) =>
      (await run(step, withInputs({ ...inputs, 'allow-partial-baseline': value }))).exitCode;
    expect([await exitCodeWith('false'), await exitCodeWith('true')]).toEqual([2, 0]);
  });

  it.each([[{ client: '' }], [{ client: 'node', baseline: 'missing.json' }]])(
    'exits 2 for %j, and shows no earlier summary',
    async (inputs) => {
      const { cwd, run } = job();
      mkdirSync(join(cwd, 'out'));
      writeFileSync(join(cwd, 'out/summary.md'), 'All passed.');
      const { exitCode, summary } = await run(step, withInputs({ ...inputs, out: 'out' }));
      expect([exitCode, summary]).toEqual([
        2,
        expect.stringMatching(/^[^\n]*could not be checked[^\n]*\n\n$/),
      ]);
    },
  );
});

it("the nightly's report job merges, compares with the night before, and fails on a lost column", async () => {
  const { cwd, run } = job();
  const [merge, compare, check] = nightly.jobs.report.steps.filter((step) => step.run);
  async function night(columns) {
    for (const [id, marks] of Object.entries(columns))
      writeResults(join(cwd, 'parts', id), sample({ [id]: marks }));
    const merged = await run(merge, { CLIENTS: 'rust@0.16.0 node' });
    expect([merged.exitCode, existsSync(join(cwd, 'site/index.html'))], merged.log).toEqual([0, true]);
    expect(merged.summary).toContain('1 of 1 KIM cell');
    const compared = await run(compare);
    return [compared.exitCode, (await run(check)).exitCode, compared.summary];
  }
  writeResults(join(cwd, 'parts/kim'), sample({}, { kimMatrix: { cells: [kimCell('1.0.0', '1.5.0')] } }));

  expect(await night({ node: '..' })).toEqual([0, 2, expect.stringContaining('no earlier night')]);
  expect(await night({ node: '..', 'rust@0.16.0': '.K' })).toEqual([
    0,
    0,
    expect.stringContaining('1 client added'),
  ]);
  expect(await night({ node: '.-' })).toEqual([1, 0, expect.stringContaining('pass → unsupported')]);
});
