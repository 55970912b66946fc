import { constants } from 'node:os';

export const cleanExit = 'exit code 0';

/** Any end of an adapter other than exit code 0 after its channel was closed. */
export interface AbnormalExit {
  /** "exit code 101", "signal SIGSEGV". */
  status: string;
  /** Whether it came before the runner closed the channel. */
  isEarly: boolean;
}

const fatalSignals = ['SIGSEGV', 'SIGABRT', 'SIGBUS', 'SIGILL', 'SIGFPE', 'SIGTRAP', 'SIGSYS'] as const;

/** Whether a process ended with a signal that only a bug raises. A shell reports one as 128 plus its number. */
export function isFatalSignal(exitStatus: string | undefined): boolean {
  return fatalSignals.some((name) =>
    [`signal ${name}`, `exit code ${128 + constants.signals[name]}`].includes(exitStatus ?? ''),
  );
}
