import { kimCellKey } from './keys.js';
import type { ClientEntry, Results } from './schema.js';

function findRepeat(what: string, keys: string[]): string | undefined {
  const seen = new Set<string>();
  for (const key of keys) {
    if (seen.has(key)) return `it lists the ${what} ${key} twice`;
    seen.add(key);
  }
  return undefined;
}

/** Checks that `cells` holds each pair of a column and a row exactly once, and nothing else. */
function findGridProblem(columns: string[], rows: string[], cells: [string, string][]): string | undefined {
  const knownRows = new Set(rows);
  const filled = new Map(columns.map((column) => [column, new Set<string>()]));
  for (const [column, row] of cells) {
    const seen = filled.get(column);
    if (!seen) return `it has a result for ${column}, which it does not list as having run`;
    if (!knownRows.has(row)) return `it has a result for ${row}, which it does not list`;
    if (seen.has(row)) return `it has two results for ${column} on ${row}`;
    seen.add(row);
  }
  for (const [column, seen] of filled) {
    const missing = rows.find((row) => !seen.has(row));
    if (missing !== undefined) return `it has no result for ${column} on ${missing}`;
  }
  return undefined;
}

const idsOf = (entries: { id: string }[]): string[] => entries.map(({ id }) => id);
const thatRan = (entries: ClientEntry[]): string[] => idsOf(entries.filter(({ state }) => state === 'ran'));

/** Merged runs need not have paired every client with every service, but each pair has every workflow. */
function findServiceProblem({ clients, serviceMatrix }: Results): string | undefined {
  if (!serviceMatrix) return undefined;
  const { services, workflows, results } = serviceMatrix;
  const [knownClients, knownServices] = [new Set(idsOf(clients)), new Set(thatRan(services))];
  const cells = results.map((result): [string, string] => [
    `${result.client} with service ${result.service}`,
    result.workflow,
  ]);
  const pairs = cells
    .filter((_, at) => knownClients.has(results[at]!.client) && knownServices.has(results[at]!.service))
    .map(([pair]) => pair);
  return (
    findRepeat('service', idsOf(services)) ??
    findRepeat('workflow', idsOf(workflows)) ??
    findGridProblem(pairs, idsOf(workflows), cells)
  );
}

/** Says what is missing or doubled, if anything: a lost result must never read as a pass. */
export function findCoverageProblem(results: Results): string | undefined {
  const { clients, cases, shard, kimMatrix } = results;
  if (shard && shard.index > shard.count) return `it claims to be shard ${shard.index} of ${shard.count}`;
  return (
    findRepeat('client', idsOf(clients)) ??
    findRepeat('case', idsOf(cases)) ??
    findGridProblem(
      thatRan(clients),
      idsOf(cases),
      results.results.map((result) => [result.client, result.case]),
    ) ??
    findServiceProblem(results) ??
    findRepeat('KIM cell', kimMatrix?.cells.map(kimCellKey) ?? [])
  );
}
