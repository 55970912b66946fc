import { type Case, idMatcher } from 'parsec-conformance/cases';
import type { Results, Verdict } from 'parsec-conformance/results';
import { appliesTo, isInRange, type KnownFailure } from './list.js';

interface Listing {
  entry: KnownFailure;
  pattern: string;
  matches: (id: string) => boolean;
}

function listingsOf(entries: readonly KnownFailure[], field: 'cases' | 'workflows'): Listing[] {
  return entries.flatMap((entry) =>
    (entry[field] ?? []).map((pattern) => ({ entry, pattern, matches: idMatcher(pattern) })),
  );
}

/** A family may hold cases that the client cannot express; a case listed by its own id has to fail. */
function causeOf(listings: Listing[], id: string, verdict: Verdict): string | undefined {
  return listings.find(({ pattern, matches }) => (verdict === 'unsupported' ? pattern === id : matches(id)))
    ?.entry.cause;
}

/** Marks each listed result with its cause, whatever its verdict. A listed case that does not fail is stale. */
export function markKnownFailures(results: Results, entries: readonly KnownFailure[]): void {
  for (const client of results.clients) {
    const own = entries.filter((entry) => appliesTo(entry, client));
    const [cases, workflows] = [listingsOf(own, 'cases'), listingsOf(own, 'workflows')];
    for (const result of results.results) {
      if (result.client === client.id) result.knownFailure = causeOf(cases, result.case, result.verdict);
    }
    for (const result of results.serviceMatrix?.results ?? []) {
      if (result.client !== client.id) continue;
      const service = results.serviceMatrix?.services.find(({ id }) => id === result.service);
      const version = service?.version ?? result.service;
      const onService = workflows.filter(({ entry }) => isInRange(version, entry.services));
      result.knownFailure = causeOf(onService, result.workflow, result.verdict);
    }
  }
}

/** Complaints about patterns that match no case at all: they would excuse nothing, and nobody would notice. */
export function danglingPatterns(entries: readonly KnownFailure[], catalogue: readonly Case[]): string[] {
  return listingsOf(entries, 'cases')
    .filter(({ matches }) => !catalogue.some(({ id }) => matches(id)))
    .map(({ entry, pattern }) => `${entry.origin}: the known failure "${pattern}" matches no case.`);
}
