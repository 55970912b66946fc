import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { faultyClient, faultySuite, verdicts } from './faulty.js';

const resultOf = (json: string, key: string) =>
  JSON.parse(json).results.find((result) => result.case === `t/${key}`);
const pidsIn = (file: string) => (existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n') : []);

function isRunning(pid: string) {
  try {
    // A zombie has ended; it only waits for an init process that a container may lack.
    return !/^\d+ \(.*\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

describe("a client's bug costs one case", () => {
  it('a crash, a hang, a leak and a flood of output', async () => {
    const leak = { repeat: 3, max_open_connections: 1 };
    const suite = faultySuite([
      'a',
      'crash',
      'b',
      'hang',
      'noise',
      { key: 'leak', ...leak },
      { key: 'tidy', ...leak },
    ]);
    const PID_FILE = join(suite.folder, 'pids');
    const { stdout, exitCode } = await suite.command('run', ['--json'], { env: { PID_FILE } });
    expect(verdicts(stdout)).toEqual({
      a: 'pass',
      crash: 'fail',
      b: 'pass',
      hang: 'fail',
      noise: 'pass',
      leak: 'fail',
      tidy: 'pass',
    });
    expect(resultOf(stdout, 'crash').evidence.output).toContain('last words');
    expect(resultOf(stdout, 'hang').message).toContain('never returned');
    expect(resultOf(stdout, 'leak').message).toBe('call 3: connections: expected at most 1 left open, got 3');
    expect(exitCode).toBe(1);
    expect(pidsIn(PID_FILE).filter(isRunning)).toEqual([]);
  });
});

describe("an adapter's bug is an error, never a pass or an accusation", () => {
  it('nonsense, a wrong id, an endless line and two answers', async () => {
    const suite = faultySuite([
      'nonsense',
      'a',
      'wrong-id',
      'endless-line',
      'twice',
      'b',
      { key: 'twice', id: 't/twice-last' },
    ]);
    suite.write('known.yaml', 'failures: [{ cause: Excused?, cases: [t/nonsense] }]');
    const { stdout, exitCode } = await suite.command('run', ['--json', '--known-failures', 'known.yaml']);
    expect(verdicts(stdout)).toEqual({
      nonsense: 'error',
      a: 'pass',
      'wrong-id': 'error',
      'endless-line': 'error',
      twice: 'error',
      b: 'pass',
      'twice-last': 'error',
    });
    expect(resultOf(stdout, 'nonsense').message).toBe(
      'The adapter sent a bad answer: it is not JSON: Segmentation fault?',
    );
    expect(exitCode).toBe(2);
  });

  it.each([
    ['exec:echo broken >&2; exit 3', 'ended with exit code 3 before it connected. It printed:\nbroken'],
    ['exec:no-such-program-anywhere', 'exit code 127'],
    [faultyClient('protocol-2'), 'protocol: this release speaks protocol 1'],
  ])('one that never greets is unavailable: %#', async (client, reason) => {
    const { stdout, exitCode } = await faultySuite(['a']).command('run', ['--client', client, '--json']);
    expect(JSON.parse(stdout)).toMatchObject({
      clients: [{ state: 'unavailable', reason: expect.stringContaining(reason) }],
      results: [],
    });
    expect(exitCode).toBe(2);
  });

  it('one that never answers is given up on', async () => {
    const suite = faultySuite(Array.from({ length: 40 }, (_, n) => `k${n}`));
    const { stdout, exitCode } = await suite.command('run', [
      '--client',
      faultyClient('always-crash'),
      '--json',
    ]);
    expect(resultOf(stdout, 'k39')).toMatchObject({
      verdict: 'error',
      message: expect.stringContaining('Not run'),
    });
    expect(exitCode).toBe(2);
  });

  it('one that stays root cannot pass a case that needs another user', async () => {
    const suite = faultySuite([{ key: 'a', client: { unprivileged: true } }]);
    expect(
      verdicts((await suite.command('run', ['--client', faultyClient('root'), '--json'])).stdout),
    ).toEqual({ a: 'unsupported' });
  });
});

describe('the runner leaves nothing behind', () => {
  async function hangingRun() {
    const suite = faultySuite([{ key: 'hang', client: { timeout_ms: 60_000 } }]);
    const [PID_FILE, TMPDIR] = [join(suite.folder, 'pids'), testFolder()];
    const running = suite.command('run', [], { env: { PID_FILE, TMPDIR } });
    await vi.waitFor(() => expect(pidsIn(PID_FILE)).toHaveLength(2), { timeout: 60_000 });
    return { suite, running, pids: pidsIn(PID_FILE), TMPDIR };
  }

  it('after Ctrl-C, not even half a result', async () => {
    const { suite, running, pids, TMPDIR } = await hangingRun();
    running.kill('SIGINT');
    const { exitCode, stderr } = await running;
    expect([exitCode, stderr.split('\n').at(-1)]).toEqual([130, 'Interrupted.']);
    expect(pids.filter(isRunning)).toEqual([]);
    expect(readdirSync(TMPDIR)).toEqual([]);
    expect(existsSync(join(suite.folder, 'results/results.json'))).toBe(false);
  });

  it('and no process even when it is killed', async () => {
    const { running, pids } = await hangingRun();
    running.kill('SIGKILL');
    await running;
    await vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), { timeout: 30_000 });
  });
});

it('works from a path with spaces and a temporary folder too long for a socket', async () => {
  const folder = join(testFolder(), "my tests, it's fine");
  const TMPDIR = join(folder, 'x'.repeat(120));
  mkdirSync(TMPDIR, { recursive: true });
  const { stdout, exitCode } = await faultySuite(['a'], folder).command(
    'run',
    ['--client', 'node', '--json'],
    { env: { TMPDIR } },
  );
  expect([exitCode, verdicts(stdout)]).toEqual([0, { a: 'pass' }]);
});

it("keeps a client's text from driving the terminal", async () => {
  const suite = faultySuite(['escape']);
  for (const { stdout } of [await suite.command('run'), await suite.command('explain', ['t/escape'])]) {
    expect(stdout).toContain('owned');
    expect(stdout).not.toContain('\x1b');
  }
});
