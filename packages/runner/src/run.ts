import { loadDefaultClients, loadSuite, type Suite } from 'parsec-conformance/cases';
import type { Results } from 'parsec-conformance/results';
import { decide, type Decision } from './decision.js';
import { danglingPatterns } from './known-failures/apply.js';
import { appliesTo, type KnownFailure, loadKnownFailures } from './known-failures/list.js';
import { type MatrixOptions, runMatrix } from './matrix.js';

export interface RunOptions extends Omit<MatrixOptions, 'clients' | 'suite' | 'knownFailures'> {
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
}

/** Objections to entries that apply to a client that ran, and match no case. */
export function danglingEntries(results: Results, entries: readonly KnownFailure[], suite: Suite): string[] {
  // A suite of someone's own cases says nothing about entries for ours.
  if (!suite.includesShipped) return [];
  const ran = results.clients.filter(({ state }) => state === 'ran');
  return danglingPatterns(
    entries.filter((entry) => ran.some((client) => appliesTo(entry, client))),
    suite.catalogue,
  );
}

/** What the `run` command does, short of writing and printing. */
export async function run(options: RunOptions = {}): Promise<Run> {
  const { clients = [], cases, knownFailuresFile } = options;
  const knownFailures = loadKnownFailures(knownFailuresFile);
  const suite = loadSuite(options.suite, cases);
  const results = await runMatrix({
    ...options,
    clients: clients.length > 0 ? clients : loadDefaultClients(),
    suite,
    knownFailures,
  });
  const { obstacles, objections } = decide(results, clients);
  return {
    results,
    obstacles,
    objections: [...objections, ...danglingEntries(results, knownFailures, suite)],
  };
}
