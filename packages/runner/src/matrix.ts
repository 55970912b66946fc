import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Case, Suite } from '@parsec-conformance/cases';
import { opcodeOf } from '@parsec-conformance/codec';
import {
  type CaseEntry,
  type CaseResult,
  type ClientEntry,
  newResults,
  type Results,
} from '@parsec-conformance/results';
import { plural, UserError } from '@parsec-conformance/support';
import {
  parseClientId,
  prepareClient,
  type PreparedClient,
  type PrepareOptions,
  UnavailableError,
} from '@parsec-conformance/targets';
import { AdapterStartError } from './adapter/launch.js';
import { type ColumnOptions, runColumn } from './column.js';
import { markKnownFailures } from './known-failures/apply.js';
import { shippedCaseCount } from './known-failures/case-history.js';
import type { KnownFailures } from './known-failures/list.js';
import { AdapterScheduler } from './scheduler.js';
import { prepareServices, type ServiceChoice } from './workflows/services.js';

export interface MatrixOptions extends PrepareOptions {
  clients: readonly string[];
  suite: Suite;
  /** The flags that left out some of the suite's cases. */
  narrowedBy: { cases?: string[]; level?: string };
  knownFailures: KnownFailures;
  /** The most adapters that run at once, over all clients. */
  jobs?: number;
  shard?: { index: number; count: number };
  /** Real services to run the workflows against, as a second matrix. */
  services?: readonly ServiceChoice[];
}

interface ColumnResults {
  entry: ClientEntry;
  results: CaseResult[];
  /** Present if the client ran. */
  client?: PreparedClient;
}

export function caseEntryOf({ id, level, steps, topic, title, rule, book }: Case): CaseEntry {
  return {
    id,
    level,
    opcodes: [...new Set(steps.map(({ call }) => opcodeOf(call.operation)))],
    topic,
    title,
    rule,
    book,
  };
}

function digestOf(cases: readonly Case[]): string {
  const hash = createHash('sha256');
  for (const testCase of cases) hash.update(JSON.stringify({ ...testCase, origin: undefined }));
  return hash.digest('hex');
}

function suiteEntryOf({
  suite: { name, file, cases, catalogueIds },
  narrowedBy,
}: MatrixOptions): Results['suite'] {
  const filter = { selected: cases.length, total: catalogueIds.length, ...narrowedBy };
  return {
    name,
    file,
    digest: digestOf(cases),
    filter: filter.selected < filter.total ? filter : undefined,
    shippedCases: shippedCaseCount(),
  };
}

function casesOfShard({ suite, shard }: MatrixOptions): Case[] {
  if (!shard) return suite.cases;
  if (shard.count > suite.cases.length) {
    throw new UserError(`Cannot make ${shard.count} shards of ${plural(suite.cases.length, 'case')}.`);
  }
  return suite.cases.filter((_, index) => index % shard.count === shard.index - 1);
}

function unavailable(id: string, error: unknown): ColumnResults {
  if (!(error instanceof UnavailableError || error instanceof AdapterStartError)) throw error;
  const { language } = parseClientId(id);
  return {
    entry: { id, state: 'unavailable', reason: error.message, remedy: error.remedy, language },
    results: [],
  };
}

async function runClient(
  client: PreparedClient,
  cases: readonly Case[],
  options: ColumnOptions,
): Promise<ColumnResults> {
  const { id, language } = client;
  try {
    const { greeting, results, crash } = await runColumn(client, cases, options);
    const version = client.version ?? greeting.version;
    return {
      entry: { id, state: 'ran', language, library: greeting.library, version, crash },
      results,
      client,
    };
  } catch (error) {
    return unavailable(id, error);
  }
}

/**
 * Builds the clients one at a time, then runs them side by side, so that their waits overlap.
 * `started` is one of them that is already prepared.
 */
export async function runMatrix(options: MatrixOptions, started?: PreparedClient): Promise<Results> {
  const { suite, shard, services = [], knownFailures, runtime = 'process', progress, signal } = options;
  const ids = [...new Set(options.clients)];
  for (const id of ids) parseClientId(id);
  const cases = casesOfShard(options);
  const scheduler = new AdapterScheduler(options.jobs);
  const header = newResults({ runtime, shard, suite: { name: suite.name, digest: '' } });

  // Services come first, so that a mistyped release is refused before minutes of building clients.
  const serviceRows = await prepareServices(services, { runtime, progress, signal });
  const prepared: (PreparedClient | ColumnResults)[] = [];
  for (const id of ids) {
    prepared.push(
      started?.id === id
        ? started
        : await prepareClient(id, { runtime, progress, signal }).catch((error: unknown) =>
            unavailable(id, error),
          ),
    );
  }
  const ready = prepared.filter((one) => 'launch' in one);
  if (ready.length > 0)
    progress?.(`Running ${plural(cases.length, 'case')} against ${plural(ready.length, 'client')}.`);
  const running = prepared.map(async (one) =>
    'launch' in one ? runClient(one, cases, { signal, scheduler }) : one,
  );
  // The digest takes a while, and the adapters are still starting.
  const suiteEntry = nextTurn().then(() => suiteEntryOf(options));
  // Every column stops its adapters before the error of any one is passed on.
  await Promise.allSettled(running);
  const columns = await Promise.all(running);

  const results: Results = {
    ...header,
    suite: await suiteEntry,
    clients: columns.map(({ entry }) => entry),
    cases: cases.map(caseEntryOf),
    results: columns.flatMap((column) => column.results),
  };
  if (serviceRows.length > 0) {
    const { runServiceMatrix } = await import('./workflows/index.js');
    const clients = columns.flatMap(({ client }) => client ?? []);
    results.serviceMatrix = await runServiceMatrix(clients, serviceRows, { progress, signal });
  }
  markKnownFailures(results, knownFailures, suite.cases);
  return results;
}
