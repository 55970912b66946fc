import type { Results } from '@parsec-conformance/results';
import { withHeadStart } from './adapter/head-start.js';
import type { Decision } from './decision.js';
import type { MatrixOptions } from './matrix.js';

export interface RunOptions extends Omit<
  MatrixOptions,
  'clients' | 'suite' | 'narrowedBy' | 'knownFailures'
> {
  /** Each has to be available. By default, those in suites/clients.yaml, of which some may be unavailable. */
  clients?: readonly string[];
  /** A suite's name or file. */
  suite?: string;
  /** Patterns that narrow the suite. */
  cases?: readonly string[];
  /** A list to use in place of the ones that ship with this package. */
  knownFailuresFile?: string;
}

export interface Run extends Decision {
  results: Results;
  /** What the check could not cover. They leave the exit code alone. */
  notices: string[];
}

/** What the `run` command does, short of writing and printing. */
export function run(options: RunOptions = {}): Promise<Run> {
  return withHeadStart(options.clients ?? [], options, async (started) =>
    (await import('./run-suite.js')).runSuite(options, started),
  );
}
