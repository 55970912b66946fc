import { closest } from 'fastest-levenshtein';

/** A sentence that offers the candidate nearest to a mistyped name, or nothing if there is no candidate. */
export function didYouMean(name: string, candidates: readonly string[]): string | undefined {
  return candidates.length === 0 ? undefined : `Did you mean "${closest(name.slice(0, 200), candidates)}"?`;
}
