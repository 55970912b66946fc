import { spawn } from 'node:child_process';

/**
 * Runs a command if this process dies first, however it dies: no handler runs on SIGKILL, but the
 * kernel still closes the pipe that the shell is reading. Returns the function that cancels it.
 */
export function runIfOrphaned(command: readonly string[]): () => void {
  // Without exec, so that the command may be one of the shell's own, such as kill.
  const guard = spawn('/bin/sh', ['-c', 'read -r _ || "$@"', 'guard', ...command], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  guard.on('error', () => undefined).unref();
  guard.stdin?.on('error', () => undefined);
  return () => guard.stdin?.end('\n');
}
