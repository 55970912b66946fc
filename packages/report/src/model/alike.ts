import { type CaseResult, keyOf, standingOf } from 'parsec-conformance/results';
import { distinct, groupBy } from './group.js';

const mostShownApart = 3;

/** What is left of a failure without its values. One bug gives many cases the same symptom. */
export function symptomOf(result: CaseResult): string {
  if (standingOf(result) === 'stale') return keyOf(result.verdict, result.knownFailure);
  const paths = result.evidence?.differences.map(({ path }) => path.replace(/\[\d+\]/g, '')) ?? [];
  // Any bug at all can change the outcome, so that alone shows no likeness.
  if (paths.some((path) => path !== 'outcome')) return keyOf(...distinct(paths));
  return (result.message ?? '').replace(/\b(?=[a-f]*\d)[\da-f]+\b/g, '#');
}

/** Where many items share a key, the first stands for the rest. */
export function foldAlike<Item>(items: Item[], keyFor: (item: Item) => string): (Item & { alike: Item[] })[] {
  return [...groupBy(items, keyFor).values()].flatMap((group) =>
    group.length > mostShownApart
      ? [{ ...group[0], alike: group.slice(1) }]
      : group.map((item) => ({ ...item, alike: [] })),
  );
}
