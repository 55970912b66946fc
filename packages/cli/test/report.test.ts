import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeResults } from '@parsec-conformance/results';
import { describe, expect, it } from 'vitest';
import { cli, shell, testFolder } from '../../../test/helpers/cli.js';
import { sample } from '../../results/test/samples.js';

const saved = (columns) => writeResults(testFolder(), sample(columns));
const filesIn = (folder) => readdirSync(folder, { recursive: true }).sort();
const read = (...parts) => readFileSync(join(...parts), 'utf8');

describe('report', () => {
  it('remakes, from results.json alone, exactly what a run wrote', async () => {
    const cwd = testFolder();
    await cli(['run', '--client', 'node', '--case', 'signatures', '--out', 'first'], { cwd });
    const { exitCode, stdout } = await cli(['report', 'first/results.json', '--out', 'second', '--json'], {
      cwd,
    });
    expect([exitCode, JSON.parse(stdout).state]).toEqual([0, 'fine']);
    const views = ['badges/node.svg', 'junit.xml', 'report.html', 'summary.md'];
    expect(filesIn(join(cwd, 'second'))).toEqual(['badges', ...views, 'results.json'].sort());
    for (const view of views) expect(read(cwd, 'second', view), view).toBe(read(cwd, 'first', view));
  });

  it("gives a command that reproduces a failure in the user's own suite", async () => {
    const cwd = testFolder();
    writeFileSync(join(cwd, 'my suite.yaml'), 'sources: [mine.yaml]\n');
    const impossible = {
      ...{ id: 'mine/ping', title: 'Ping', level: 'required', rule: 'No client does this.' },
      ...{ call: { operation: 'Ping' }, request: { header: { flags: 7 } } },
    };
    writeFileSync(join(cwd, 'mine.yaml'), JSON.stringify(impossible));
    await cli(['run', '--client', 'node', '--suite', 'my suite.yaml'], { cwd });
    const [, command] = /Reproduce it: ([^<]+)/.exec(read(cwd, 'results/junit.xml').replaceAll('&#39;', "'"));
    expect(await shell(command, cwd)).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('✗ mine/ping'),
    });
  });

  it("removes an earlier run's badges, and no file of the user's", async () => {
    const out = testFolder();
    await cli(['report', saved({ 'rust@0.16.0': '.' }), '--out', out]);
    writeFileSync(join(out, 'badges/mine.svg'), '<svg/>');
    await cli(['report', saved({ node: '.' }), '--out', out]);
    expect(filesIn(join(out, 'badges'))).toEqual(['mine.svg', 'node.svg']);
  });

  it.each([
    [{ node: 'F' }, [], 0],
    [{ node: 'K' }, ['--check'], 0],
    [{ node: 'F' }, ['--check'], 1],
    [{ node: 'F', 'go@f0a77d2': null }, ['--check'], 2],
  ])('on %j with %j exits %i', async (columns, flags, code) => {
    expect((await cli(['report', saved(columns), ...flags])).exitCode).toBe(code);
  });
});

describe('diff', () => {
  it('exits 0 on a fix, 1 on a regression, and 2 with nothing to compare', async () => {
    const [bad, good] = [saved({ node: '.-' }), saved({ node: '..' })];
    expect(await cli(['diff', bad, good])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('1 fix'),
    });
    const regressed = await cli(['diff', good, bad, '--json']);
    expect(regressed.exitCode).toBe(1);
    expect(JSON.parse(regressed.stdout)).toMatchObject({
      regressed: true,
      regressions: [{ after: 'unsupported' }],
    });
    expect(await cli(['diff', good, saved({ a: '..', b: '..' })])).toMatchObject({
      exitCode: 2,
      stdout: '',
      stderr: expect.stringContaining('no result in common'),
    });
  });
});

describe('merge', () => {
  it('joins real shards into the unsharded run, and writes nothing while one is missing', async () => {
    const cwd = testFolder();
    const run = (...flags) => cli(['run', '--client', 'node', '--case', 'signatures', ...flags], { cwd });
    await Promise.all([
      run('--out', 'whole'),
      run('--shard', '1/2', '--out', 'a'),
      run('--shard', '2/2', '--out', 'b'),
    ]);

    const refused = await cli(['merge', 'b'], { cwd });
    expect([refused.exitCode, refused.stderr]).toEqual([2, expect.stringContaining('missing for node: 1/2')]);
    expect(readdirSync(cwd).sort()).toEqual(['a', 'b', 'whole']);

    expect((await cli(['merge', 'b', 'a/results.json'], { cwd })).exitCode).toBe(0);
    expect(JSON.parse(read(cwd, 'results/results.json'))).toEqual({
      ...JSON.parse(read(cwd, 'whole/results.json')),
      startedAt: expect.any(String),
    });
  });
});
