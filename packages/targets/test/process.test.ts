import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { askTool, launchProcess, runTool } from '../src/process/index.js';

const withGrandchild = ['-c', 'sleep 600 & echo $!; wait'];
const longTimeout = { timeout: 60_000 };

// An orphan that nothing has reaped yet shows as a zombie.
const isRunning = (pid: number) =>
  /^[^Z]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim());

test('keeps only the end of the output, and says how the process ended', async () => {
  const launched = launchProcess('sh', ['-c', 'seq 1 100000; exit 3'], { keepBytes: 13 });
  expect(await launched.ended).toBe('exit code 3');
  expect(launched.output()).toBe('99999\n100000\n');
});

test('stop ends what the process started, though it ignores SIGTERM', async () => {
  const launched = launchProcess('sh', ['-c', `trap '' TERM; ${withGrandchild[1]}`], { graceMs: 50 });
  const grandchild = await vi.waitUntil(() => Number(launched.output()), longTimeout);
  expect(isRunning(grandchild)).toBe(true);
  await launched.stop();
  expect(await launched.ended).toBe('signal SIGKILL');
  await vi.waitUntil(() => !isRunning(grandchild), longTimeout);
});

test('nothing outlives a parent that is killed outright', async () => {
  const script = `
    import { launchProcess } from '${new URL('../dist/process/index.js', import.meta.url)}';
    launchProcess('sh', ${JSON.stringify(withGrandchild)}, { onOutput: (chunk) => process.stdout.write(chunk) });`;
  const parent = spawn(process.execPath, ['--input-type=module', '-e', script]);
  const grandchild = Number(await once(parent.stdout, 'data'));
  expect(isRunning(grandchild)).toBe(true);
  parent.kill('SIGKILL');
  await vi.waitUntil(() => !isRunning(grandchild), longTimeout);
});

test.each([
  ['sh', 'echo broken >&2; exit 101', /Building failed: sh ended with exit code 101.\nbroken/, /Fix it/],
  ['sh', 'echo No space left on device; exit 1', /the disk is full/, /Free some space/],
  ['no-such-tool', '', /needs no-such-tool, which is not installed/, /doctor/],
])('a failing tool is explained: %s %s', async (program, script, message, remedy) => {
  await expect(
    runTool(program, ['-c', script], { doing: 'Building', remedy: 'Fix it.' }),
  ).rejects.toMatchObject({
    message: expect.stringMatching(message),
    remedy: expect.stringMatching(remedy),
  });
});

test('an interrupted tool is stopped', async () => {
  const controller = new AbortController();
  const running = runTool('sleep', ['600'], { doing: 'Sleeping', signal: controller.signal });
  controller.abort(new Error('Interrupted.'));
  await expect(running).rejects.toThrow('Interrupted.');
});

test('a query gives standard output alone, or nothing', async () => {
  expect(await askTool('sh', ['-c', 'echo noise >&2; echo 1.2'])).toBe('1.2');
  expect(await askTool('no-such-tool', [])).toBeUndefined();
});

test.each([
  ['is not there', '/no/such/program', [], 'no such program'],
  ['is a folder', '/', [], 'EACCES'],
  ['lies inside a file', '/dev/null/program', [], 'ENOTDIR'],
  ['gets too long an argument', 'true', ['x'.repeat(4_000_000)], 'E2BIG'],
])('a program that %s ends with a failure to start', async (_, program, args, cause) => {
  const launched = launchProcess(program, args);
  expect(await launched.ended).toMatch(new RegExp(`^a failure to start: .*${cause}`));
  await launched.stop();
  expect(launched.output()).toBe('');
});
