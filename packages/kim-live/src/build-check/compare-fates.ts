import { fatesInSummary } from '../matrix/summary.js';

export interface FateChange {
  name: string;
  /** Under the known release. `absent` for a key that only the build lists. */
  before: string;
  after: string;
  worse: boolean;
}

// A service that does not start costs every client its keys, but only a deletion cannot be rolled back.
const ranks: Record<string, number> = { loads: 4, unusable: 3, hidden: 3, blocked: 2, deleted: 1 };

/** Compares two summaries of one cell, key by key. A change from or to a fate with no rank counts as worse. */
export function compareFates(known: string, observed: string, names: readonly string[]): FateChange[] {
  const [befores, afters] = [fatesInSummary(known, names), fatesInSummary(observed, names)];
  return [...afters]
    .map(([name, after]) => {
      const before = befores.get(name) ?? 'absent';
      return { name, before, after, worse: (ranks[after] ?? -Infinity) < (ranks[before] ?? Infinity) };
    })
    .filter(({ before, after }) => before !== after);
}
