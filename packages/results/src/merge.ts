import { isDeepStrictEqual } from 'node:util';
import { UserError } from '@parsec-conformance/support';
import { compareClients, inReleaseOrder, languageOf } from './clients.js';
import { findCoverageProblem } from './coverage.js';
import { compositeKey, kimCellKey } from './keys.js';
import type { CaseEntry, ClientEntry, Results, ServiceMatrix } from './schema.js';
import { checkShards, type NamedResults } from './shards.js';

function requireSame(
  parts: NamedResults[],
  what: string,
  describe: (results: Results) => string,
  remedy: string,
): void {
  const [first] = parts;
  const other = first && parts.find(({ results }) => describe(results) !== describe(first.results));
  if (!other) return;
  const [one, another] = [first, other].map(({ name, results }) => `${name} has ${describe(results)}`);
  throw new UserError(`Cannot merge different ${what}: ${one}, and ${another}.`, { remedy });
}

interface Identity<Item> {
  key: (item: Item) => string;
  /** The part of an item on which two files must agree. */
  comparedPart: (item: Item) => unknown;
  describe: (item: Item) => string;
}

/** Joins lists in which an item may be given more than once, provided that it is the same each time. */
function union<Item>(
  parts: NamedResults[],
  itemsOf: (results: Results) => Item[] | undefined,
  identity: Identity<Item>,
): Item[] {
  const found = new Map<string, { item: Item; name: string }>();
  for (const { name, results } of parts) {
    for (const item of itemsOf(results) ?? []) {
      const earlier = found.get(identity.key(item));
      if (!earlier) found.set(identity.key(item), { item, name });
      else if (!isDeepStrictEqual(identity.comparedPart(earlier.item), identity.comparedPart(item))) {
        throw new UserError(`${earlier.name} and ${name} disagree on ${identity.describe(item)}.`, {
          remedy: 'Leave one of them out, or make both runs again from the same sources.',
        });
      }
    }
  }
  return [...found.values()].map(({ item }) => item);
}

/** A client or service that any run could not use is unavailable: part of a column must not look complete. */
function mergeColumns(
  parts: NamedResults[],
  columnsOf: (results: Results) => ClientEntry[] | undefined,
): ClientEntry[] {
  const columns = union(parts, (results) => columnsOf(results)?.filter(({ state }) => state === 'ran'), {
    key: ({ id }) => id,
    comparedPart: ({ library, version }) => [library, version],
    describe: ({ id }) => `the library and version of ${id}`,
  });
  const byId = new Map(columns.map((column) => [column.id, column]));
  const all = parts.flatMap(({ results }) => columnsOf(results) ?? []);
  for (const column of all) if (column.crash) byId.set(column.id, column);
  for (const column of all) if (column.state === 'unavailable') byId.set(column.id, column);
  return [...new Set(all.map(({ id }) => id))].map((id) => byId.get(id)!);
}

function withExpected(clients: ClientEntry[], expected: readonly string[]): ClientEntry[] {
  const reason = 'Its run left no results to merge.';
  return [...new Set([...expected, ...clients.map(({ id }) => id)])].map(
    (id) => clients.find((client) => client.id === id) ?? { id, state: 'unavailable', reason },
  );
}

/** Files come in any order. Versions of a client stay together, oldest first. */
function inColumnOrder(clients: ClientEntry[]): ClientEntry[] {
  const languages = clients.map(languageOf);
  const rank = (client: ClientEntry): number => languages.indexOf(languageOf(client));
  return clients.toSorted((one, other) => rank(one) - rank(other) || compareClients(one, other));
}

/** Shards take cases in turn, so this puts them back in the suite's order. */
function mergeCases(parts: NamedResults[]): CaseEntry[] {
  const positions = new Map<string, number>();
  for (const { results } of parts) {
    const { index, count } = results.shard ?? { index: 1, count: 1 };
    results.cases.forEach(({ id }, at) => positions.set(id, at * count + index));
  }
  const cases = union(parts, (results) => results.cases, {
    key: ({ id }) => id,
    comparedPart: (entry) => entry,
    describe: ({ id }) => `what case ${id} is`,
  });
  return cases.sort((one, other) => positions.get(one.id)! - positions.get(other.id)!);
}

const idsThatRan = (columns: ClientEntry[]): string[] =>
  columns.flatMap(({ id, state }) => (state === 'ran' ? [id] : []));

function mergeServices(parts: NamedResults[], clients: string[]): ServiceMatrix | undefined {
  if (!parts.some(({ results }) => results.serviceMatrix)) return undefined;
  const services = mergeColumns(parts, ({ serviceMatrix }) => serviceMatrix?.services);
  const order = inReleaseOrder(services.map(({ id }) => id));
  const releases = idsThatRan(services);
  const results = union(parts, ({ serviceMatrix }) => serviceMatrix?.results, {
    key: ({ client, service, workflow }) => compositeKey(client, service, workflow),
    comparedPart: ({ verdict, knownFailure, listed }) => [verdict, knownFailure, listed],
    describe: ({ client, service, workflow }) => `${workflow} for ${client} with service ${service}`,
  });
  return {
    services: services.sort((one, other) => order.indexOf(one.id) - order.indexOf(other.id)),
    workflows: union(parts, ({ serviceMatrix }) => serviceMatrix?.workflows, {
      key: ({ id }) => id,
      comparedPart: ({ title }) => title,
      describe: ({ id }) => `what workflow ${id} is`,
    }),
    results: results.filter(({ client, service }) => clients.includes(client) && releases.includes(service)),
  };
}

function mergeKim(parts: NamedResults[]): Results['kimMatrix'] {
  if (!parts.some(({ results }) => results.kimMatrix)) return undefined;
  const cells = union(parts, ({ kimMatrix }) => kimMatrix?.cells, {
    key: kimCellKey,
    comparedPart: ({ predicted, observed, agrees }) => [predicted, observed, agrees],
    describe: (cell) => `the KIM cell ${kimCellKey(cell)}`,
  });
  return { cells };
}

function mergeFuzz(parts: NamedResults[]): Results['fuzz'] {
  if (!parts.some(({ results }) => results.fuzz)) return undefined;
  return union(parts, ({ fuzz }) => fuzz, {
    key: ({ client, seed, count }) => JSON.stringify([client, seed, count]),
    comparedPart: ({ findings, crash, problems }) => [findings.map(({ title }) => title), crash, problems],
    describe: ({ client, seed }) => `the findings for ${client} with seed ${seed}`,
  });
}

/**
 * Joins shards, runs of different clients, fuzz runs, and service and KIM matrices into the results of one run.
 * An expected client that no part has gets an unavailable column.
 */
export function mergeResults(parts: NamedResults[], expectedClients: readonly string[] = []): Results {
  // A run may hold only a service or KIM matrix, and a shard may have no case.
  const suiteParts = parts.filter(({ results }) => results.cases.length > 0 || results.shard);
  const model = (suiteParts[0] ?? parts[0])?.results;
  if (!model) throw new UserError('There is nothing to merge.');
  requireSame(
    parts,
    'versions of the tool',
    ({ toolVersion }) => toolVersion,
    'Make every run with one version.',
  );
  requireSame(
    suiteParts,
    'suites',
    ({ suite }) => `suite "${suite.name}" with digest ${suite.digest}`,
    'Give every run the same --suite and --case options, and the same fixtures.',
  );
  requireSame(suiteParts, 'runtimes', ({ runtime }) => runtime, 'Give every run the same --runtime.');
  checkShards(suiteParts);

  const clients = inColumnOrder(
    withExpected(
      mergeColumns(parts, (results) => results.clients),
      expectedClients,
    ),
  );
  const ran = idsThatRan(clients);
  const cases = mergeCases(suiteParts);
  const positions = new Map(cases.map(({ id }, at) => [id, at]));
  const results = suiteParts
    .flatMap((part) => part.results.results)
    .filter(({ client }) => ran.includes(client))
    .sort(
      (one, other) =>
        ran.indexOf(one.client) - ran.indexOf(other.client) ||
        positions.get(one.case)! - positions.get(other.case)!,
    );
  const merged: Results = {
    ...model,
    startedAt: parts.map((part) => part.results.startedAt).sort()[0] ?? '',
    shard: undefined,
    clients,
    cases,
    results,
    serviceMatrix: mergeServices(parts, ran),
    kimMatrix: mergeKim(parts),
    fuzz: mergeFuzz(parts),
  };
  const problem = findCoverageProblem(merged);
  if (problem !== undefined) {
    throw new UserError(`The merged run would be incomplete: ${problem}.`, {
      remedy: 'Every client must have run every case exactly once, and every workflow of a service.',
    });
  }
  return merged;
}
