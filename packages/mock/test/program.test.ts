import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { execa } from 'execa';
import { RequestLog } from '@parsec-conformance/mock';
import { describe, expect, it, vi } from 'vitest';
import { cli, repository, testFolder } from '../../../test/helpers/cli.js';
import { exchange, exportOf, open, ping, writeTests } from './helpers/frames.js';
import { callApi, longTimeout, runProgram, startProgram } from './helpers/program.js';

function withTests() {
  const folder = testFolder();
  writeTests(join(folder, 'generator_output'), { ping, key: exportOf('wanted') });
  return folder;
}

describe('parsec-mock', () => {
  it.each(['SIGINT', 'SIGTERM'] as const)(
    "has upstream's defaults, and removes its socket on %s",
    async (signal) => {
      const folder = withTests();
      const program = await startProgram(folder);
      expect(await exchange(program.socketPath, ping.request)).toEqual(ping.response);
      const idle = await open(program.socketPath);
      expect(await program.stop(signal)).toMatchObject({
        exitCode: 0,
        stdout: expect.stringContaining('#1 matched ping'),
      });
      expect(readdirSync(folder)).toEqual(['generator_output']);
      idle.destroy();
    },
  );

  it('replaces the socket of a mock that was killed, and logs a mismatch with its text made safe', async () => {
    const folder = withTests();
    await (await startProgram(folder)).stop('SIGKILL');
    expect(existsSync(join(folder, 'parsec.sock'))).toBe(true);
    const program = await startProgram(folder, ['--quiet']);
    await exchange(program.socketPath, ping.request);
    await exchange(program.socketPath, exportOf('\u009b2J').request);
    await vi.waitUntil(() => program.output().includes('received:'), longTimeout);
    expect(program.output()).toContain(
      'the nearest test is key:\n    body.key_name: expected wanted, got "\\x9b2J"',
    );
    expect(program.output()).not.toContain('matched ping');
  });

  it("serves a suite's control socket, beside the suite, as soon as its own socket is there", async () => {
    const folder = withTests();
    writeFileSync(
      join(folder, 'generator_output/suite.yaml'),
      'testsuite: {mode: remote_control, control_socket: c.sock}',
    );
    const program = await startProgram(folder, ['--suite', 'generator_output/suite.yaml', '--json']);
    await callApi(join(folder, 'generator_output/c.sock'), '/v1/select', { body: { test: 'ping' } });
    expect(await exchange(program.socketPath, ping.request)).toEqual(ping.response);
    const { control, ...ready } = JSON.parse((await program.stop()).stdout);
    expect(ready).toEqual({
      endpoint: expect.stringMatching(/^unix:\/.*parsec\.sock$/),
      mode: 'remote_control',
      tests: 2,
    });
    expect(existsSync(control)).toBe(false);
  });

  it.each([
    [['--test-folder', 'absent'], 'Cannot read the folder absent: it does not exist'],
    [['--test-folder', '.'], 'bad.test.yaml:1: test_data'],
    [['--mode', 'remote_control'], 'give --control'],
    [['--control', '70000'], 'is not an address'],
    [['generte'], 'The commands are generate and decode'],
    [['--record'], '--record and --upstream go together'],
  ])('refuses %j with no stack trace and no socket', async (args, message) => {
    const folder = withTests();
    writeFileSync(join(folder, 'bad.test.yaml'), 'test_data: 5');
    const { exitCode, stderr } = await runProgram(folder, args);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(stderr).not.toMatch(/\n\s+at |DEBUG/);
    expect(existsSync(join(folder, 'parsec.sock'))).toBe(false);
  });

  it('has the options of `parsec-conformance mock`', async () => {
    const optionsIn = ({ stdout }: { stdout: unknown }) => String(stdout).match(/^ {2}--[\w-]+/gm);
    const own = optionsIn(await runProgram(testFolder(), ['--help']));
    expect(own).toContain('  --parsec-socket');
    expect(optionsIn(await cli(['mock', '--help']))).toEqual(own);
  });
});

describe('memory', () => {
  it('is flat over 200,000 requests, matched or not', async () => {
    const script = `
      import { createMock } from '@parsec-conformance/mock';
      const [testFolder, ...hex] = process.argv.slice(1);
      const [known, unknown] = hex.map((text) => Buffer.from(text, 'hex'));
      const mock = createMock({ testFolder });
      function heapAfter(count) {
        for (let index = 0; index < count; index += 1) mock.handle(index % 20 ? known : unknown);
        gc();
        return process.memoryUsage().heapUsed;
      }
      const before = heapAfter(20_000);
      console.log(JSON.stringify({ growth: heapAfter(200_000) - before, matched: mock.result().matched }));`;
    const hex = [ping.request, exportOf('other').request].map((bytes) => bytes.toString('hex'));
    const args = [
      '--expose-gc',
      '--input-type=module',
      '-e',
      script,
      join(withTests(), 'generator_output'),
      ...hex,
    ];
    const { growth, matched } = JSON.parse((await execa(process.execPath, args, { cwd: repository })).stdout);
    expect(matched).toBe(209_000);
    // Keeping even one pointer for each request would add 1.6 MB.
    expect(growth).toBeLessThan(1_000_000);
  });

  it('does not grow with a log that nobody reads, which says what it left out', () => {
    const stream = new PassThrough();
    const log = new RequestLog(stream);
    for (let number = 1; number <= 20_000; number += 1)
      log.add({ number, outcome: 'unmatched', bytes: ping.request });
    expect(stream.writableLength).toBeLessThan(1.1 * 2 ** 20);
    log.flush();
    const text: string[] = [];
    for (let chunk = stream.read(); chunk; chunk = stream.read()) text.push(String(chunk));
    expect(text.join('')).toMatch(/\(\d+ requests not logged\)\n$/);
  });
});
