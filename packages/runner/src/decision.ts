import { allResultsOf, type Results, type Standing, standingOf } from 'parsec-conformance/results';
import { plural } from 'parsec-conformance/support';

/** What a run comes to. It is fine only if both lists are empty. */
export interface Decision {
  /** Why the check could not be made, or not whole. */
  obstacles: string[];
  /** Why what was checked is not fine. */
  objections: string[];
}

function counted(count: number, one: string, many: string): string[] {
  return count === 0 ? [] : [`${plural(count, one, many)}.`];
}

/** `requiredClients` have to be available; any other may be missing, as long as something ran. */
export function decide(results: Results, requiredClients: readonly string[]): Decision {
  const standings = allResultsOf(results).map(standingOf);
  const count = (standing: Standing): number => standings.filter((one) => one === standing).length;
  const missing = [
    ...results.clients
      .filter(({ id, state }) => state === 'unavailable' && requiredClients.includes(id))
      .map(({ id }) => id),
    ...(results.serviceMatrix?.services ?? [])
      .filter(({ state }) => state === 'unavailable')
      .map(({ id }) => `Service ${id}`),
  ];
  const obstacles = [
    ...missing.map((id) => `${id} is unavailable.`),
    ...counted(count('error'), 'result is an error', 'results are errors'),
  ];
  if (obstacles.length === 0 && count('unsupported') === standings.length)
    obstacles.push('No case could be run.');
  return {
    obstacles,
    objections: [
      ...counted(count('fail'), 'failure is not a known one', 'failures are not known ones'),
      ...counted(count('stale'), 'known failure no longer fails', 'known failures no longer fail'),
    ],
  };
}
