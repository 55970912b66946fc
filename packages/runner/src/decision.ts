import { allResultsOf, type Results, resultStatusOf, unlistedKindOf } from '@parsec-conformance/results';
import { plural } from '@parsec-conformance/support';

/** The outcome of a run. It passes only if both lists are empty. */
export interface Decision {
  /** Why the check could not be completed. */
  obstacles: string[];
  /** Why the client fails the check. */
  objections: string[];
}

function counted(items: readonly unknown[], one: string, many: string): string[] {
  return items.length === 0 ? [] : [`${plural(items.length, one, many)}.`];
}

function blockersOf(results: Results, requiredClients: readonly string[]): string[] {
  const all = allResultsOf(results);
  const missing = [
    ...results.clients
      .filter(({ id, state }) => state === 'unavailable' && requiredClients.includes(id))
      .map(({ id }) => id),
    ...(results.serviceMatrix?.services ?? [])
      .filter(({ state }) => state === 'unavailable')
      .map(({ id }) => `Service ${id}`),
  ];
  const blockers = [
    ...missing.map((id) => `${id} is unavailable.`),
    ...counted(
      all.filter(({ verdict }) => verdict === 'error'),
      'result is an error',
      'results are errors',
    ),
  ];
  const nothingRan = all.every(({ verdict }) => verdict === 'unsupported');
  return blockers.length === 0 && nothingRan ? ['No case could be run.'] : blockers;
}

function failureReasonsOf(results: Results): string[] {
  const all = allResultsOf(results);
  const unlisted = (kind: ReturnType<typeof unlistedKindOf>): unknown[] =>
    all.filter((one) => unlistedKindOf(one) === kind);
  const stale = all.filter((one) => resultStatusOf(one) === 'stale');
  return [
    ...results.clients.flatMap(({ id, crash }) =>
      crash ? `${id} crashed outside a call. ${crash.message}` : [],
    ),
    ...counted(unlisted('new'), 'failure is not a known one', 'failures are not known ones'),
    ...counted(
      unlisted('changed'),
      'known failure now fails differently',
      'known failures now fail differently',
    ),
    ...counted(unlisted('unsupported'), 'case is newly unsupported', 'cases are newly unsupported'),
    ...counted(
      stale.filter((one) => one.knownFailure !== undefined),
      'known failure no longer fails',
      'known failures no longer fail',
    ),
    ...counted(
      stale.filter((one) => one.knownFailure === undefined),
      'case listed as unsupported now passes',
      'cases listed as unsupported now pass',
    ),
  ];
}

/** `requiredClients` have to be available; any other may be missing, as long as something ran. */
export function decide(results: Results, requiredClients: readonly string[]): Decision {
  return { obstacles: blockersOf(results, requiredClients), objections: failureReasonsOf(results) };
}
