import {
  type CaseEntry,
  type CaseResult,
  type ClientEntry,
  compositeKey,
  type Results,
  type ServiceResult,
} from '@parsec-conformance/results';
import { groupBy } from '@parsec-conformance/support';
import { type Tally, tally } from './tally.js';

export interface CaseRow {
  entry: CaseEntry;
  /** One for each client, in order; nothing where the client is unavailable. */
  results: (CaseResult | undefined)[];
}

export interface Topic {
  name: string;
  rows: CaseRow[];
  tallies: Tally[];
}

export interface Matrix {
  clients: ClientEntry[];
  rows: CaseRow[];
  topics: Topic[];
  /** For each client, over the required cases and over all cases. */
  required: Tally[];
  all: Tally[];
}

export function matrixOf({ clients, cases, results }: Results): Matrix {
  const byCase = groupBy(results, (result) => result.case);
  const rows = cases.map((entry) => ({
    entry,
    results: clients.map(({ id }) => byCase.get(entry.id)?.find((result) => result.client === id)),
  }));
  const talliesOf = (some: CaseRow[]): Tally[] =>
    clients.map((_, column) => tally(some.flatMap((row) => row.results[column] ?? [])));
  return {
    clients,
    rows,
    topics: [...groupBy(rows, (row) => row.entry.topic)].map(([name, members]) => ({
      name,
      rows: members,
      tallies: talliesOf(members),
    })),
    required: talliesOf(rows.filter((row) => row.entry.level === 'required')),
    all: talliesOf(rows),
  };
}

/** The rows that sum up a matrix, with their labels. */
export function totalsOf(matrix: Matrix): [string, Tally[]][] {
  const levels = new Set(matrix.rows.map((row) => row.entry.level));
  const all: [string, Tally[]] = ['All cases', matrix.all];
  return levels.size > 1 ? [['Required', matrix.required], all] : [all];
}

export interface ServiceRow {
  service: ClientEntry;
  /** For each client, in order, its result on each workflow. */
  results: ServiceResult[][];
}

export function serviceRowsOf({ clients, serviceMatrix }: Results): ServiceRow[] {
  const byPair = groupBy(serviceMatrix?.results ?? [], (result) =>
    compositeKey(result.service, result.client),
  );
  return (serviceMatrix?.services ?? []).map((service) => ({
    service,
    results: clients.map((client) => byPair.get(compositeKey(service.id, client.id)) ?? []),
  }));
}
