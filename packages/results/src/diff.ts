import { allResultsOf, type AnyResult } from './all-results.js';
import { changedPins, failureGotWorse } from './changed-failure.js';
import { compositeKey, kimCellKey } from './keys.js';
import { pairClients } from './pairing.js';
import type { CaseEntry, ClientEntry, KimCell, Results, Verdict } from './schema.js';
import { resultStatusOf } from './result-status.js';

export interface ClientPair {
  before: string;
  after: string;
}

export interface Change {
  /** The client's id in the later run. */
  client: string;
  /** A case, or a workflow when `service` is set. */
  case: string;
  service?: string;
  level?: CaseEntry['level'];
  before: Verdict;
  after: Verdict | 'unavailable';
  message?: string;
  knownFailure?: string;
  /** Set if it fails in both runs, in different ways. */
  pins?: { before: string; after: string };
  /** Set if it now runs on another operation in place of one that it used to run on. */
  substitutes?: Record<string, string>;
}

export interface KimChange {
  before: KimCell;
  after: KimCell;
}

export interface ResultsDiff {
  /** The columns that were compared. */
  compared: ClientPair[];
  /** How many earlier verdicts and KIM cells had a counterpart. With none, the diff says nothing. */
  comparisons: number;
  /** A lost pass, a failure that got worse, or a failure that became unsupported against the list. */
  regressions: Change[];
  /** Passes now, and did not before. */
  fixes: Change[];
  /** Any other change of verdict, or of the way in which a case fails. */
  otherChanges: Change[];
  /** Failures, errors and newly unsupported cases that have no earlier verdict to compare with. */
  addedFailures: Omit<Change, 'before'>[];
  addedCases: string[];
  removedCases: string[];
  /** Clients that ran only in the later run. */
  addedClients: string[];
  /** Clients that ran earlier and that the later run does not list. */
  removedClients: string[];
  /** Service releases that ran earlier and that the later run does not list. */
  removedServices: string[];
  /** Clients and services (as `service 1.5.0`) that the later run could not run. */
  unavailable: { id: string; reason?: string; ranBefore: boolean }[];
  /** Clients that now crash outside a call, and did not before. */
  crashes?: { client: string; message: string }[];
  kim: {
    /** The prediction agreed with the real service and no longer does. */
    regressions: KimChange[];
    fixes: KimChange[];
    otherChanges: KimChange[];
    addedCells: number;
    removedCells: number;
  };
}

const servicesOf = (results: Results): ClientEntry[] => results.serviceMatrix?.services ?? [];
const ran = (entry: ClientEntry): boolean => entry.state === 'ran';

function idsNotIn(entries: { id: string }[], others: { id: string }[]): string[] {
  const known = new Set(others.map(({ id }) => id));
  return entries.map(({ id }) => id).filter((id) => !known.has(id));
}

type ChangeGroup = 'regressions' | 'fixes' | 'otherChanges';

function newSubstitutes(earlier: AnyResult, later: AnyResult): Change['substitutes'] {
  const isNew = Object.keys(later.substitutes ?? {}).some((operation) => !earlier.substitutes?.[operation]);
  return isNew && earlier.verdict !== 'unsupported' ? later.substitutes : undefined;
}

/** `later` is absent if its column is unavailable. */
function groupOf(earlier: AnyResult, later: AnyResult | undefined): ChangeGroup | undefined {
  const lostOperation = later !== undefined && newSubstitutes(earlier, later) !== undefined;
  if (earlier.verdict === 'pass')
    return later?.verdict === 'pass' && !lostOperation ? undefined : 'regressions';
  if (!later) return 'otherChanges';
  if (changedPins(earlier, later)) return failureGotWorse(earlier, later) ? 'regressions' : 'otherChanges';
  if (earlier.verdict === later.verdict && !lostOperation) return undefined;
  if (earlier.verdict === 'fail' && later.listed?.as === 'supported') return 'regressions';
  return later.verdict === 'pass' && !lostOperation ? 'fixes' : 'otherChanges';
}

function diffVerdicts(
  before: Results,
  after: Results,
  pairs: [ClientEntry, ClientEntry][],
): Pick<ResultsDiff, 'comparisons' | 'regressions' | 'fixes' | 'otherChanges' | 'addedFailures'> {
  const successors = new Map(pairs.map(([earlier, later]) => [earlier.id, later]));
  const levels = new Map(after.cases.map(({ id, level }) => [id, level]));
  const lostServices = new Set(servicesOf(after).flatMap((service) => (ran(service) ? [] : [service.id])));
  const unmatched = new Map(
    allResultsOf(after).map((cell) => [compositeKey(cell.client, cell.case, cell.service), cell]),
  );
  const identify = (
    client: string,
    cell: AnyResult,
  ): Pick<Change, 'client' | 'case' | 'service' | 'level'> => ({
    client,
    case: cell.case,
    ...(cell.service === undefined ? { level: levels.get(cell.case) } : { service: cell.service }),
  });
  const outcome = (cell: AnyResult): Pick<Change, 'after' | 'message' | 'knownFailure'> => ({
    after: cell.verdict,
    message: cell.message,
    knownFailure: cell.knownFailure,
  });

  const changes: Record<ChangeGroup, Change[]> = { regressions: [], fixes: [], otherChanges: [] };
  let comparisons = 0;
  for (const earlier of allResultsOf(before)) {
    const client = successors.get(earlier.client);
    if (!client) continue;
    const key = compositeKey(client.id, earlier.case, earlier.service);
    const later = unmatched.get(key);
    unmatched.delete(key);
    const couldNotRun =
      earlier.service === undefined
        ? !ran(client) && levels.has(earlier.case)
        : lostServices.has(earlier.service) || (!ran(client) && after.serviceMatrix !== undefined);
    if (!later && !couldNotRun) continue;
    comparisons += 1;
    const group = groupOf(earlier, later);
    if (!group) continue;
    const pins = later && changedPins(earlier, later);
    const substitutes = later && newSubstitutes(earlier, later);
    changes[group].push({
      ...identify(client.id, earlier),
      before: earlier.verdict,
      ...(later ? outcome(later) : { after: 'unavailable' }),
      ...(pins && { pins }),
      ...(substitutes && { substitutes }),
    });
  }

  return {
    comparisons,
    ...changes,
    addedFailures: [...unmatched.values()]
      .filter((cell) => ['fail', 'known', 'error'].includes(resultStatusOf(cell)))
      .map((cell) => ({ ...identify(cell.client, cell), ...outcome(cell) })),
  };
}

function diffKim(before: KimCell[], after: KimCell[]): ResultsDiff['kim'] {
  const earlier = new Map(before.map((cell) => [kimCellKey(cell), cell]));
  const pairs = after.flatMap((cell): KimChange[] => {
    const counterpart = earlier.get(kimCellKey(cell));
    return counterpart ? [{ before: counterpart, after: cell }] : [];
  });
  return {
    regressions: pairs.filter((pair) => pair.before.agrees && !pair.after.agrees),
    fixes: pairs.filter((pair) => !pair.before.agrees && pair.after.agrees),
    otherChanges: pairs.filter(
      (pair) => pair.before.agrees === pair.after.agrees && pair.before.observed !== pair.after.observed,
    ),
    addedCells: after.length - pairs.length,
    removedCells: before.length - pairs.length,
  };
}

/** What changed from one run to a later one. */
export function diffResults(before: Results, after: Results): ResultsDiff {
  const pairs = pairClients(before.clients.filter(ran), after.clients);
  const [paired, successors] = [pairs.map(([earlier]) => earlier), pairs.map(([, later]) => later)];
  const verdicts = diffVerdicts(before, after, pairs);
  const kimCells = after.kimMatrix?.cells ?? [];
  const kim = diffKim(before.kimMatrix?.cells ?? [], kimCells);
  const earlierServices = servicesOf(before).filter(ran);
  const unavailable = (
    now: ClientEntry[],
    earlier: ClientEntry[],
    prefix: string,
  ): ResultsDiff['unavailable'] =>
    now
      .filter((entry) => !ran(entry))
      .map(({ id, reason }) => ({
        id: prefix + id,
        reason,
        ranBefore: earlier.some((one) => one.id === id),
      }));
  return {
    compared: pairs.map(([earlier, later]) => ({ before: earlier.id, after: later.id })),
    ...verdicts,
    comparisons: verdicts.comparisons + kimCells.length - kim.addedCells,
    addedCases: idsNotIn(after.cases, before.cases),
    removedCases: idsNotIn(before.cases, after.cases),
    addedClients: idsNotIn(after.clients.filter(ran), successors),
    removedClients: idsNotIn(before.clients.filter(ran), paired),
    removedServices: idsNotIn(earlierServices, servicesOf(after)),
    unavailable: [
      ...unavailable(after.clients, successors, ''),
      ...unavailable(servicesOf(after), earlierServices, 'service '),
    ],
    crashes: pairs.flatMap(([earlier, { id, crash }]) =>
      crash && !earlier.crash ? [{ client: id, message: crash.message }] : [],
    ),
    kim,
  };
}

/** Whether a result regressed, a client began to crash, a prediction stopped holding, or a column that ran is now unavailable. */
export function hasRegressed({ regressions, crashes = [], kim, unavailable }: ResultsDiff): boolean {
  return (
    regressions.length + crashes.length + kim.regressions.length > 0 ||
    unavailable.some(({ ranBefore }) => ranBefore)
  );
}
