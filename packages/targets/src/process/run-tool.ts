import { UnavailableError } from '../unavailable.js';
import { exitNotFound, exitSuccess, launchProcess } from './launch.js';

export interface ToolOptions {
  /** What the step does, for progress and errors: "Building parsec-service 1.5.0". */
  doing: string;
  cwd?: string;
  /** Added to this process's environment; `undefined` removes a variable. */
  env?: NodeJS.ProcessEnv;
  /** The next step if the tool fails, or a function that chooses it from the tool's output. */
  remedy?: string | ((output: string) => string | undefined);
  progress?: (line: string) => void;
  signal?: AbortSignal;
}

/** A tool that ran and failed. `output` is the end of what it printed. */
export class ToolError extends UnavailableError {
  override readonly name: string = 'ToolError';

  constructor(
    message: string,
    readonly output: string,
    remedy: string | undefined,
  ) {
    super(message, { remedy });
  }
}

const heartbeatMs = 15_000;
const keptBytes = 64 * 1024;
const shownLines = 15;

function lastLines(output: string, count: number): string {
  return output.trimEnd().split('\n').slice(-count).join('\n');
}

function failure(program: string, ended: string, output: string, options: ToolOptions): UnavailableError {
  const remedy = typeof options.remedy === 'function' ? options.remedy(output) : options.remedy;
  if (ended === exitNotFound) {
    return new UnavailableError(`${options.doing} needs ${program}, which is not installed.`, {
      remedy: 'Run `parsec-conformance doctor` for the command that gets it.',
    });
  }
  if (/No space left on device|Disk quota exceeded/i.test(output)) {
    return new ToolError(
      `${options.doing} failed: the disk is full.`,
      output,
      'Free some space, or set PARSEC_CONFORMANCE_CACHE to a folder on another disk.',
    );
  }
  const message = `${options.doing} failed: ${program} ended with ${ended}.\n${lastLines(output, shownLines)}`;
  return new ToolError(message.trimEnd(), output, remedy);
}

/** Runs a build tool to its end and returns its standard output. Any failure is an `UnavailableError`. */
export async function runTool(
  program: string,
  args: readonly string[],
  options: ToolOptions,
): Promise<string> {
  const { doing, progress, signal } = options;
  signal?.throwIfAborted();
  progress?.(`${doing}...`);
  const standardOutput: Buffer[] = [];
  const tool = launchProcess(program, args, {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    keepBytes: keptBytes,
    onOutput: (chunk, stream) => stream === 'stdout' && standardOutput.push(chunk),
  });
  const startedAt = Date.now();
  const heartbeat = setInterval(() => {
    const seconds = Math.round((Date.now() - startedAt) / 1000);
    progress?.(`${doing} (${seconds} s) ${lastLines(tool.output(), 1).trim().slice(0, 80)}`.trimEnd());
  }, heartbeatMs);
  const stop = (): void => void tool.stop();
  signal?.addEventListener('abort', stop);
  const ended = await tool.ended;
  signal?.removeEventListener('abort', stop);
  clearInterval(heartbeat);
  signal?.throwIfAborted();
  if (ended !== exitSuccess) throw failure(program, ended, tool.output(), options);
  return Buffer.concat(standardOutput).toString();
}

/** What a quick query such as `rustc -V` prints, or nothing if the program is missing or fails. */
export async function askTool(
  program: string,
  args: readonly string[],
  options: Pick<ToolOptions, 'cwd' | 'env'> = {},
): Promise<string | undefined> {
  try {
    const signal = AbortSignal.timeout(60_000);
    return (await runTool(program, args, { ...options, doing: `Querying ${program}`, signal })).trim();
  } catch {
    return undefined;
  }
}
