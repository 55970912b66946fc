import { randomInt } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadSuite, type Suite } from '@parsec-conformance/cases';
import { operationNames } from '@parsec-conformance/codec';
import { type FuzzRun, newResults, type Results } from '@parsec-conformance/results';
import {
  type Decision,
  delayedCrashMs,
  entriesFor,
  isFatalSignal,
  type KnownFailures,
  loadKnownFailures,
} from '@parsec-conformance/runner';
import { distinct, plural, UserError } from '@parsec-conformance/support';
import { prepareClient, type PreparedClient, type PrepareOptions } from '@parsec-conformance/targets';
import { Adapter } from './attempt.js';
import { findingsOf } from './findings.js';
import { generatePlans } from './generate/plans.js';
import { Search } from './search.js';
import { Investigator } from './triage/investigate.js';
import { KnownBugs } from './triage/known.js';
import { Triage } from './triage/triage.js';

export interface FuzzOptions extends PrepareOptions {
  client: string;
  /** From 0 to 2^32 - 1. By default, a random one. */
  seed?: number;
  count?: number;
  /** A list to use in place of the ones that ship with this package. */
  knownFailuresFile?: string;
  /** The suite whose cases that list names. */
  suite?: string;
  /** The run stops when it has shrunk this many new failures. */
  maxFailures?: number;
  onProgress?: (done: { cases: number; count: number; findings: number }) => void;
}

export interface Fuzz extends Decision {
  /** Its `fuzz` holds `run`. */
  results: Results;
  run: FuzzRun;
}

export const defaultCount = 20_000;
const maxErrors = 20;

/** While one waits for a split reply or for its adapter, the runner serves another. Only compiled ones are cheap. */
function searchAdaptersOf({ language }: PreparedClient): number {
  return language === 'rust' || language === 'go' ? 4 : 2;
}

/** Lets the adapters exit, and describes the first that crashed with no call to blame. */
async function crashAtExit(
  adapters: readonly Adapter[],
  { language }: PreparedClient,
): Promise<string | undefined> {
  await sleep(delayedCrashMs);
  const sessions = await Promise.all(adapters.map((adapter) => adapter.close()));
  const exits = sessions.flatMap((session) => (session?.failedCall ? [] : (session?.abnormalExit ?? [])));
  // The protocol does not require exit code 0, so a user's adapter may always end with another.
  const crash = exits.find(({ status, isEarly }) => isEarly || isFatalSignal(status) || language !== 'exec');
  return crash && `The adapter ended with ${crash.status} after its last answer.`;
}

function problemsOf(search: Search, triage: Triage): string[] {
  return [
    ...distinct(search.errors).slice(0, 5),
    ...triage.unrepeated.map(
      ({ operation, count, message }) =>
        `${operation} failed ${plural(count, 'time')}, but not on a fresh adapter: ${message}`,
    ),
    ...(search.calls > search.unsupportedCalls ? [] : ['No case could be run.']),
  ];
}

async function fuzzOn(
  client: PreparedClient,
  [shrinker, ...searchers]: [Adapter, ...Adapter[]],
  list: KnownFailures,
  suite: () => Suite,
  { seed = randomInt(2 ** 32), count = defaultCount, maxFailures = 100, progress, onProgress }: FuzzOptions,
): Promise<FuzzRun> {
  const { greeting } = await (searchers[0] as Adapter).session();
  const operations = operationNames.filter((name) => greeting.operations.includes(name));
  if (operations.length === 0)
    throw new UserError(`The adapter of ${client.id} lists no operation that we know.`);
  const version = client.version ?? greeting.version;
  const own = entriesFor(list, [{ id: client.id, state: 'ran', language: client.language, version }]);
  const investigator = new Investigator(shrinker, operations);
  const triage = new Triage(investigator, new KnownBugs(own, () => suite().catalogue, investigator));
  const search = new Search(searchers, generatePlans(operations, seed), triage);

  progress?.(`Running ${plural(count, 'generated case')} against ${client.id}, with seed ${seed}.`);
  const isDone = (): boolean => search.cases >= count || triage.newBugs.length >= maxFailures;
  while (!isDone() && search.errors.length < maxErrors) {
    await search.runBatch(count - search.cases, isDone);
    onProgress?.({ cases: search.cases, count, findings: findingsOf(triage.newBugs).length });
  }
  return {
    client: client.id,
    library: greeting.library,
    version,
    seed,
    count,
    cases: search.cases,
    calls: search.calls,
    unsupportedCalls: search.unsupportedCalls,
    known: [...triage.knownCounts].map(([cause, failures]) => ({ cause, failures })),
    findings: findingsOf(triage.newBugs),
    crash: await crashAtExit(searchers, client),
    problems: problemsOf(search, triage),
  };
}

/** What the `fuzz` command does, short of writing and printing. */
export async function fuzz(options: FuzzOptions): Promise<Fuzz> {
  const { runtime = 'process', progress, signal } = options;
  const list = loadKnownFailures(options.knownFailuresFile);
  // A mistake in a user's suite is reported at once. Ours is loaded only if a case fails.
  const ownSuite = options.suite === undefined ? undefined : loadSuite(options.suite);
  const started = newResults({ runtime });
  const client = await prepareClient(options.client, { runtime, progress, signal });
  if (signal) setMaxListeners(0, signal);
  const adapters = Array.from({ length: 1 + searchAdaptersOf(client) }, () => new Adapter(client, signal));
  try {
    const run = await fuzzOn(client, adapters as [Adapter], list, () => ownSuite ?? loadSuite(), options);
    const objections = [
      ...(run.findings.length > 0
        ? [`${plural(run.findings.length, 'finding is', 'findings are')} not listed as known.`]
        : []),
      ...(run.crash === undefined ? [] : [run.crash]),
    ];
    // A confirmed bug is an answer, whatever else went wrong.
    return {
      results: { ...started, fuzz: [run] },
      run,
      objections,
      obstacles: objections.length > 0 ? [] : run.problems,
    };
  } finally {
    await Promise.all(adapters.map((adapter) => adapter.close()));
  }
}
