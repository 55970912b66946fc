import {
  type CaseResult,
  failurePinOf,
  compositeKey,
  resultStatusOf,
  unlistedKindOf,
} from '@parsec-conformance/results';
import { distinct, groupBy } from '@parsec-conformance/support';
import { firstFew } from './names.js';

const mostShownApart = 3;

/** Masks decimal and hexadecimal values. */
export function withoutNumbers(message: string = ''): string {
  return message.replace(/\b(?=[a-f]*\d)[\da-f]+\b/g, '#');
}

/** What is left of a failure without its values. One bug gives many cases the same symptom. */
export function similarityKeyOf(result: CaseResult): string {
  if (resultStatusOf(result) === 'stale') return compositeKey(result.verdict, result.knownFailure);
  if (unlistedKindOf(result) === 'changed') return compositeKey(result.listed?.as, failurePinOf(result));
  const paths = result.evidence?.differences.map(({ path }) => path.replace(/\[\d+\]/g, '')) ?? [];
  // Any bug at all can change the outcome, so that alone shows no similarity.
  if (paths.some((path) => path !== 'outcome')) return compositeKey(...distinct(paths));
  return withoutNumbers(result.message);
}

/** Where many items share a key, the first stands for the rest, and lists their subjects. */
export function foldSimilar<Item extends { subject: string }>(
  items: Item[],
  keyFor: (item: Item) => string,
): (Item & { similar: string[] })[] {
  return [...groupBy(items, keyFor).values()].flatMap((group) =>
    group.length > mostShownApart
      ? [{ ...group[0], similar: group.slice(1).map(({ subject }) => subject) }]
      : group.map((item) => ({ ...item, similar: [] })),
  );
}

/** "12 more like it: a, b and 10 more". */
export function describeSimilar(subjects: string[], shown: number): string {
  return `${subjects.length} more like it: ${firstFew(subjects, shown)}`;
}
