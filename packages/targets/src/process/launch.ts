import { type ChildProcess, spawn } from 'node:child_process';
import { codeOf, limits, messageOf } from '@parsec-conformance/support';
import { groupCpuTimeMs } from './cpu-time.js';
import { runIfOrphaned } from './guard.js';

export interface ProcessOptions {
  cwd?: string;
  /** The whole environment. By default, that of this process. */
  env?: NodeJS.ProcessEnv;
  /** How much of the end of the output to keep. */
  keepBytes?: number;
  /** How long `stop` waits after SIGTERM before it kills. By default it kills at once. */
  graceMs?: number;
  onOutput?: (chunk: Buffer, stream: 'stdout' | 'stderr') => void;
}

export interface LaunchedProcess {
  /** Resolves, and never rejects, with how it ended: "exit code 101", "signal SIGSEGV". */
  readonly ended: Promise<string>;
  /** The end of what it has printed on standard output and error. */
  output(): string;
  /** The CPU time that it and its children have used, or undefined if that cannot be read. */
  cpuTimeMs?(): Promise<number | undefined>;
  /** Ends it and everything that it started. */
  stop(): Promise<void>;
}

export const exitSuccess = 'exit code 0';
export const exitNotFound = 'a failure to start: no such program';

// A descendant that left the process group can hold the pipes open for ever.
const drainMs = 2000;

function signalGroup(leader: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (leader !== undefined) process.kill(-leader, signal);
  } catch {
    // The group has gone already.
  }
}

function describeStartFailure(error: unknown): string {
  return codeOf(error) === 'ENOENT' ? exitNotFound : `a failure to start: ${messageOf(error)}`;
}

/** Starts a program, with no shell, in a process group of its own that cannot outlive this process. */
export function launchProcess(
  program: string,
  args: readonly string[],
  options: ProcessOptions = {},
): LaunchedProcess {
  const { keepBytes = limits.adapterOutputBytes, graceMs = 0, onOutput, ...spawnOptions } = options;
  let child: ChildProcess;
  try {
    // Not execa, whose loading would delay the first adapter by 15 ms.
    child = spawn(program, args, { ...spawnOptions, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  } catch (error) {
    // Node throws some failures to start, and reports the others as events.
    const ended = Promise.resolve(describeStartFailure(error));
    return { ended, output: () => '', stop: () => Promise.resolve() };
  }
  const cancelGuard =
    child.pid === undefined ? undefined : runIfOrphaned(['kill', '-s', 'KILL', '--', `-${child.pid}`]);

  let kept = Buffer.alloc(0);
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream]?.on('data', (chunk: Buffer) => {
      kept = Buffer.concat([kept, chunk]).subarray(-keepBytes);
      onOutput?.(chunk, stream);
    });
  }

  let running = child.pid !== undefined;
  let drain: NodeJS.Timeout | undefined;
  child.once('exit', () => {
    running = false;
    signalGroup(child.pid, 'SIGKILL');
    cancelGuard?.();
    drain = setTimeout(() => {
      child.stdout?.destroy();
      child.stderr?.destroy();
    }, drainMs);
  });
  const ended = new Promise<string>((resolve) => {
    child.on('error', (error) => resolve(describeStartFailure(error)));
    child.once('close', (exitCode, signal) => {
      clearTimeout(drain);
      resolve(signal === null ? `exit code ${exitCode}` : `signal ${signal}`);
    });
  });

  const signalIfRunning = (signal: NodeJS.Signals): void => {
    if (running) signalGroup(child.pid, signal);
  };
  return {
    ended,
    output: () => kept.toString(),
    cpuTimeMs: () => Promise.resolve(child.pid === undefined ? undefined : groupCpuTimeMs(child.pid)),
    async stop() {
      signalIfRunning(graceMs > 0 ? 'SIGTERM' : 'SIGKILL');
      const force = setTimeout(() => signalIfRunning('SIGKILL'), graceMs);
      await ended;
      clearTimeout(force);
    },
  };
}
