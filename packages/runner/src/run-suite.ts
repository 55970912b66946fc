import { loadDefaultClients, loadSuite } from '@parsec-conformance/cases';
import type { Results } from '@parsec-conformance/results';
import { parseClientId } from '@parsec-conformance/targets';
import { decide, type Decision } from './decision.js';
import { loadKnownFailures } from './known-failures/list.js';
import { listNotices, unmatchedPatterns } from './known-failures/review.js';
import { type MatrixOptions, runMatrix } from './matrix.js';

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
export async function run(options: RunOptions = {}): Promise<Run> {
  const { clients = [], cases, knownFailuresFile } = options;
  const ids = clients.length > 0 ? clients : loadDefaultClients();
  const languages = ids.map((id) => parseClientId(id).language);
  const listNames = options.services?.length ? [...languages, 'workflows'] : languages;
  const knownFailures = loadKnownFailures(knownFailuresFile, listNames);
  const suite = loadSuite(options.suite, cases);
  const results = await runMatrix({
    ...options,
    clients: ids,
    suite,
    narrowedBy: { cases: cases?.length ? [...cases] : undefined },
    knownFailures,
  });
  const decision = decide(results, clients);
  return {
    results,
    obstacles: decision.obstacles,
    objections: [...decision.objections, ...unmatchedPatterns(knownFailures, results, suite)],
    notices: listNotices(knownFailures, results, suite),
  };
}
