import {
  allResultsOf,
  type CaseResult,
  type ClientEntry,
  compositeKey,
  type KimCell,
  type Results,
  resultStatusOf,
  unlistedKindOf,
} from '@parsec-conformance/results';
import { groupBy, plural } from '@parsec-conformance/support';
import { foldSimilar, similarityKeyOf } from './similar.js';
import { explanationOf } from './explanation.js';
import { fuzzTotalsOf } from './fuzz.js';
import { describeFilter } from './names.js';
import { subjectOf } from './subject.js';
import { describeTally, tally } from './tally.js';

/** One thing that went wrong in the same way for one or more clients. */
export interface Problem {
  subject: string;
  clients: string[];
  message: string;
  /** Other subjects that the same clients get wrong in a similar way. */
  similar: string[];
}

export interface Cause {
  cause: string;
  clients: string[];
  /** Each case or workflow, with one client that fails it. */
  subjects: Map<string, string>;
}

export const crashesTitle = 'Crashes outside a call';

interface Crash {
  client: string;
  message: string;
  output?: string;
}

function crashesOf({ clients }: Results): Crash[] {
  return clients.flatMap(({ id, crash }) => (crash ? { ...crash, client: id } : []));
}

export interface Problems {
  /** What a reader must act on, most severe first. Kinds with nothing to show are left out. */
  urgent: { mark: 'error' | 'fail' | 'stale'; title: string; count: number; problems: Problem[] }[];
  crashes: Crash[];
  causes: Cause[];
  unavailable: { names: string[]; reason: string; remedy: string | undefined }[];
  disagreements: KimCell[];
}

type Finding = CaseResult & { subject: string };

function findingsOf(results: Results): Finding[] {
  return allResultsOf(results)
    .filter((result) => !['pass', 'unsupported'].includes(resultStatusOf(result)))
    .map((result) => ({ ...result, subject: subjectOf(result) }));
}

function unavailableOf({ clients, serviceMatrix }: Results): Problems['unavailable'] {
  const services = (serviceMatrix?.services ?? []).map((one) => ({ ...one, id: `service ${one.id}` }));
  const missing: ClientEntry[] = [...clients, ...services].filter(({ state }) => state === 'unavailable');
  return [...groupBy(missing, ({ reason, remedy }) => compositeKey(reason, remedy)).values()].map(
    (group) => ({
      names: group.map(({ id }) => id),
      reason: group[0].reason ?? 'No reason was recorded.',
      remedy: group[0].remedy,
    }),
  );
}

const urgentKinds = [
  ['error', 'error', 'Errors in the runner or an adapter'],
  ['new', 'fail', 'New failures'],
  ['changed', 'fail', 'Known failures that now fail differently'],
  ['unsupported', 'fail', 'Newly unsupported'],
  ['stale', 'stale', 'Stale known-failure entries'],
] as const;

export function problemsOf(results: Results): Problems {
  const byKind = groupBy(
    findingsOf(results),
    (finding): string => unlistedKindOf(finding) ?? resultStatusOf(finding),
  );
  const grouped = (kind: string, keyFor: (finding: Finding) => unknown): [Finding, ...Finding[]][] => [
    ...groupBy(byKind.get(kind) ?? [], keyFor).values(),
  ];
  const clientsOf = (group: Finding[]): string[] => {
    const members = new Set(group.map(({ client }) => client));
    return results.clients.map(({ id }) => id).filter((id) => members.has(id));
  };
  const problemsWith = (kind: string): Problem[] => {
    const each = grouped(kind, (finding) => compositeKey(finding.subject, explanationOf(finding))).map(
      (group) => ({
        subject: group[0].subject,
        clients: clientsOf(group),
        message: explanationOf(group[0]),
        symptom: similarityKeyOf(group[0]),
      }),
    );
    return foldSimilar(each, ({ symptom, clients }) => compositeKey(symptom, ...clients));
  };
  return {
    urgent: urgentKinds
      .filter(([kind]) => byKind.has(kind))
      .map(([kind, mark, title]) => ({
        mark,
        title,
        count: byKind.get(kind)?.length ?? 0,
        problems: problemsWith(kind),
      })),
    crashes: crashesOf(results),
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
  const crashes = crashesOf(results).length;
  const fuzz = fuzzTotalsOf(results);
  const nothingRan = totals.total + kimCells.length + fuzz.cases === 0;
  const parts = [
    nothingRan && 'Nothing ran',
    totals.total > 0 && describeTally(totals),
    crashes > 0 && `${plural(crashes, 'client')} crashed outside a call`,
    describeFilter(results),
    kimCells.length > 0 && `${agreeing} of ${plural(kimCells.length, 'KIM cell')} as predicted`,
    fuzz.text,
    unavailable > 0 && `${plural(unavailable, 'column')} unavailable`,
  ];
  const text = `${parts.filter(Boolean).join('; ')}.`.replace(/^no /, 'No ');
  const needsAction =
    totals.counts.error +
      totals.counts.fail +
      totals.counts.stale +
      crashes +
      fuzz.bugs +
      fuzz.incompleteRuns >
      0 || agreeing < kimCells.length;
  if (nothingRan || unavailable + totals.counts.error + fuzz.incompleteRuns > 0)
    return { state: 'incomplete', text, needsAction };
  return { state: needsAction ? 'failing' : 'fine', text, needsAction };
}
