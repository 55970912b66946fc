import {
  allResultsOf,
  type CaseResult,
  type ClientEntry,
  keyOf,
  type KimCell,
  type Results,
  type Standing,
  standingOf,
} from 'parsec-conformance/results';
import { groupBy, plural } from 'parsec-conformance/support';
import { foldAlike, symptomOf } from './alike.js';
import { subjectOf } from './places.js';
import { describeTally, tally } from './tally.js';

/** One thing that went wrong in the same way for one or more clients. */
export interface Problem {
  subject: string;
  clients: string[];
  message: string;
  /** Other subjects that the same clients get wrong in a like way. */
  alike: string[];
}

export interface Cause {
  cause: string;
  clients: string[];
  /** Each case or workflow, with one client that fails it. */
  subjects: Map<string, string>;
}

export interface Problems {
  /** What a reader must act on, gravest first. Kinds with nothing to show are left out. */
  urgent: { mark: 'error' | 'fail' | 'stale'; title: string; count: number; problems: Problem[] }[];
  causes: Cause[];
  unavailable: { names: string[]; reason: string; remedy: string | undefined }[];
  disagreements: KimCell[];
}

type Finding = CaseResult & { subject: string };

function findingsOf(results: Results): Finding[] {
  return allResultsOf(results)
    .filter((result) => !['pass', 'unsupported'].includes(standingOf(result)))
    .map((result) => ({ ...result, subject: subjectOf(result) }));
}

export function explanationOf(result: Pick<CaseResult, 'verdict' | 'message' | 'knownFailure'>): string {
  if (standingOf(result) !== 'stale') return result.message ?? '';
  const now = result.verdict === 'pass' ? 'Passes' : 'Is unsupported';
  return `${now}, but is listed as a known failure: ${result.knownFailure}`;
}

function unavailableOf({ clients, serviceMatrix }: Results): Problems['unavailable'] {
  const services = (serviceMatrix?.services ?? []).map((one) => ({ ...one, id: `service ${one.id}` }));
  const missing: ClientEntry[] = [...clients, ...services].filter(({ state }) => state === 'unavailable');
  return [...groupBy(missing, ({ reason, remedy }) => keyOf(reason, remedy)).values()].map((group) => ({
    names: group.map(({ id }) => id),
    reason: group[0].reason ?? 'No reason was recorded.',
    remedy: group[0].remedy,
  }));
}

const urgentKinds = [
  ['error', 'Errors in the runner or an adapter'],
  ['fail', 'New failures'],
  ['stale', 'Stale known-failure entries'],
] as const;

export function problemsOf(results: Results): Problems {
  const byStanding = groupBy(findingsOf(results), standingOf);
  const grouped = (standing: Standing, keyFor: (finding: Finding) => unknown): [Finding, ...Finding[]][] => [
    ...groupBy(byStanding.get(standing) ?? [], keyFor).values(),
  ];
  const clientsOf = (group: Finding[]): string[] => {
    const members = new Set(group.map(({ client }) => client));
    return results.clients.map(({ id }) => id).filter((id) => members.has(id));
  };
  const problemsWith = (standing: Standing): Problem[] => {
    const each = grouped(standing, (finding) => keyOf(finding.subject, explanationOf(finding))).map(
      (group) => ({
        subject: group[0].subject,
        clients: clientsOf(group),
        message: explanationOf(group[0]),
        symptom: symptomOf(group[0]),
      }),
    );
    return foldAlike(each, ({ symptom, clients }) => keyOf(symptom, ...clients));
  };
  return {
    urgent: urgentKinds
      .filter(([mark]) => byStanding.has(mark))
      .map(([mark, title]) => ({
        mark,
        title,
        count: byStanding.get(mark)?.length ?? 0,
        problems: problemsWith(mark),
      })),
    causes: grouped('known', (finding) => finding.knownFailure).map((group) => ({
      cause: group[0].knownFailure ?? '',
      clients: clientsOf(group),
      subjects: new Map(group.map(({ subject, client }) => [subject, client])),
    })),
    unavailable: unavailableOf(results),
    disagreements: results.kimMatrix?.cells.filter((cell) => !cell.agrees) ?? [],
  };
}

export interface Summary {
  /** `incomplete`: something could not be checked. `failing`: all was checked, and some is not as expected. */
  state: 'fine' | 'failing' | 'incomplete';
  /** There is an error, a new failure, a stale entry or a wrong prediction, whatever is unavailable. */
  needsAction: boolean;
  /** The whole run in a sentence. */
  text: string;
}

export function summarise(results: Results): Summary {
  const totals = tally(allResultsOf(results));
  const kimCells = results.kimMatrix?.cells ?? [];
  const agreeing = kimCells.filter((cell) => cell.agrees).length;
  const unavailable = unavailableOf(results).flatMap(({ names }) => names).length;
  const nothingRan = totals.total + kimCells.length === 0;
  const parts = [
    nothingRan && 'Nothing ran',
    totals.total > 0 && describeTally(totals),
    kimCells.length > 0 && `${agreeing} of ${plural(kimCells.length, 'KIM cell')} as predicted`,
    unavailable > 0 && `${plural(unavailable, 'column')} unavailable`,
  ];
  const text = `${parts.filter(Boolean).join('; ')}.`;
  const needsAction =
    totals.counts.error + totals.counts.fail + totals.counts.stale > 0 || agreeing < kimCells.length;
  if (nothingRan || unavailable + totals.counts.error > 0) return { state: 'incomplete', text, needsAction };
  return { state: needsAction ? 'failing' : 'fine', text, needsAction };
}
