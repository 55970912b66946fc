// What is wrong with a list itself, or beyond its power to catch.
import { idMatcher, type Suite } from '@parsec-conformance/cases';
import type { Results } from '@parsec-conformance/results';
import { plural } from '@parsec-conformance/support';
import { dependsOnMachine } from './apply.js';
import { isShipped } from './case-history.js';
import { entriesFor, type KnownFailures } from './list.js';
import { anyFailure } from './schema.js';

function entriesThatRan(list: KnownFailures, { clients }: Results): KnownFailures {
  return entriesFor(
    list,
    clients.filter(({ state }) => state === 'ran'),
  );
}

/** A pattern that matches no case excuses nothing, and nobody would notice. */
export function unmatchedPatterns(list: KnownFailures, results: Results, suite: Suite): string[] {
  // A suite of someone's own cases says nothing about entries for ours.
  if (!suite.includesShipped) return [];
  const unmatched = (origin: string, what: string, patterns: string[]): string[] =>
    patterns.flatMap((pattern) =>
      suite.catalogueIds.some(idMatcher(pattern))
        ? []
        : `${origin}: the ${what} "${pattern}" matches no case.`,
    );
  const { failures, unsupported } = entriesThatRan(list, results);
  return [
    ...failures.flatMap(({ origin, cases = {} }) =>
      unmatched(origin, 'known failure', Object.values(cases).flat()),
    ),
    ...unsupported.flatMap(({ origin, cases = [] }) => unmatched(origin, 'unsupported entry', cases)),
  ];
}

export function listNotices(list: KnownFailures, results: Results, suite: Suite): string[] {
  if (list.file !== undefined && list.unsupported.length === 0) {
    return [
      `${list.file} is in format 1. It cannot catch a listed case that fails in a worse way, or a case that ` +
        'becomes unsupported. Run gate --update to convert it.',
    ];
  }
  const unpinned = entriesThatRan(list, results).failures.filter(({ cases, workflows }) =>
    [cases, results.serviceMatrix && workflows].some((pins) => pins?.[anyFailure]),
  );
  const shipped = new Set(suite.cases.filter(isShipped).map(({ id }) => id));
  const pinnedClients = results.clients.filter((one) => entriesFor(list, [one]).unsupported.length > 0);
  const newer = results.results.filter(
    (result) =>
      result.verdict === 'unsupported' &&
      !result.listed &&
      !dependsOnMachine(result) &&
      shipped.has(result.case) &&
      pinnedClients.some(({ id }) => id === result.client),
  );
  const notices = unpinned.map(
    ({ origin }) => `${origin}: "${anyFailure}" excuses every failure, even a worse one.`,
  );
  if (newer.length > 0 && list.file !== undefined) {
    const count = plural(
      new Set(newer.map((one) => one.case)).size,
      'unsupported case is',
      'unsupported cases are',
    );
    notices.push(`${count} newer than ${list.file}. Run gate --update to list what is unsupported.`);
  }
  return notices;
}
