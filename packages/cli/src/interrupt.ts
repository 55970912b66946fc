import { constants } from 'node:os';

let controller: AbortController | undefined;
let exitCode: number | undefined;

/** Aborts on SIGINT, SIGTERM or SIGHUP, so that a command can stop what it started. A second one exits at once. */
export function interruption(): AbortSignal {
  if (controller === undefined) {
    const created = (controller = new AbortController());
    for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(name, () => {
        if (exitCode !== undefined) process.exit(exitCode);
        exitCode = 128 + constants.signals[name];
        created.abort(new Error('Interrupted.'));
      });
    }
  }
  return controller.signal;
}

/** The shell's exit code for the signal that arrived, if one did. */
export function interruptedExitCode(): number | undefined {
  return exitCode;
}
