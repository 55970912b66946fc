import { exitCodes } from './exit-codes.js';

/** Node exits 0 when nothing is left to wait for, even if a command is only half done. That must not look like a pass. */
function reportUnfinished(): void {
  process.stderr.write('error: the command stopped before it had finished. Please report this as a bug.\n');
  process.exitCode = exitCodes.couldNotCheck;
}

/** Runs a command, and turns whatever it throws into a message and an exit code. */
export async function runReportingErrors(command: () => Promise<void>): Promise<void> {
  // A reader that leaves early, such as `head`, is not an error.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  process.once('beforeExit', reportUnfinished);
  try {
    await command();
  } catch (error) {
    const { reportError } = await import('./output.js');
    reportError(error);
  } finally {
    process.off('beforeExit', reportUnfinished);
  }
}
