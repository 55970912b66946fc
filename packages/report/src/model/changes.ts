import {
  type Change,
  hasRegressed,
  compositeKey,
  type KimChange,
  type ResultsDiff,
} from '@parsec-conformance/results';
import { groupBy, plural } from '@parsec-conformance/support';
import { foldSimilar, withoutNumbers } from './similar.js';
import { describeSubstitutes } from './explanation.js';
import { describeKimCell, nameKimCell } from './kim.js';
import type { Mark } from './marks.js';
import { firstFew, listClients } from './names.js';
import { subjectOf } from './subject.js';

export interface ChangeLine {
  subject: string;
  note: string;
  /** Other subjects that changed in a similar way. */
  similar?: string[];
}

export interface ChangeList {
  mark: Mark;
  title: string;
  lines: ChangeLine[];
}

/** Clients that changed alike share a line. A column that is gone has one line, not one for each case. */
function verdictLines(changes: (Omit<Change, 'before'> & Partial<Change>)[]): ChangeLine[] {
  const noteOn = (change: (typeof changes)[number]): string => {
    const { before, after } = change.pins ?? change;
    const known = change.knownFailure && change.after === 'fail' ? ' (known)' : '';
    const detail = [describeSubstitutes(change), change.message].filter(Boolean).join(' ');
    return `${before ? `${before} → ` : ''}${after}${known}${detail && `: ${detail}`}`;
  };
  const judged = changes.filter(({ after }) => after !== 'unavailable');
  const lines = [
    ...groupBy(judged, (change) => compositeKey(subjectOf(change), noteOn(change))).values(),
  ].map((group) => ({
    subject: subjectOf(group[0]),
    clients: listClients(group.map(({ client }) => client)),
    note: noteOn(group[0]),
  }));
  return foldSimilar(lines, ({ clients, note }) => compositeKey(clients, withoutNumbers(note))).map(
    ({ subject, clients, note, similar }) => ({
      subject,
      note: `${clients}: ${note}`,
      similar,
    }),
  );
}

function kimLines(changes: KimChange[]): ChangeLine[] {
  return changes.map(({ before, after }) => ({
    subject: nameKimCell(after),
    note: `was ${before.observed}; now ${describeKimCell(after)}`,
  }));
}

function unavailableLines({ unavailable }: ResultsDiff, ranBefore: boolean): ChangeLine[] {
  return unavailable
    .filter((column) => column.ranBefore === ranBefore)
    .map(({ id, reason = '' }) => ({ subject: id, note: reason }));
}

function scopeLines(diff: ResultsDiff): ChangeLine[] {
  const named = (ids: string[], what: string, how: string): ChangeLine[] =>
    ids.length > 0 ? [{ subject: `${plural(ids.length, what)} ${how}`, note: firstFew(ids, 20) }] : [];
  const counted = (count: number, how: string): ChangeLine[] =>
    count > 0 ? [{ subject: `${plural(count, 'KIM cell')} ${how}`, note: '' }] : [];
  return [
    ...named(diff.addedCases, 'case', 'added'),
    ...named(diff.removedCases, 'case', 'removed'),
    ...named(diff.addedClients, 'client', 'added'),
    ...named(diff.removedClients, 'client', 'removed'),
    ...named(diff.removedServices, 'service', 'removed'),
    ...counted(diff.kim.addedCells, 'added'),
    ...counted(diff.kim.removedCells, 'removed'),
    ...diff.compared
      .filter(({ before, after }) => before !== after)
      .map(({ before, after }) => ({ subject: after, note: `compared with ${before}` })),
  ];
}

/** A diff as lists to show, most severe first, without the empty ones. */
export function changeListsOf(diff: ResultsDiff): ChangeList[] {
  const both = (kind: 'regressions' | 'fixes' | 'otherChanges'): ChangeLine[] => [
    ...verdictLines(diff[kind]),
    ...kimLines(diff.kim[kind]),
  ];
  const lists: ChangeList[] = [
    { mark: 'fail', title: 'Ran before, unavailable now', lines: unavailableLines(diff, true) },
    {
      mark: 'fail',
      title: 'New crashes outside a call',
      lines: (diff.crashes ?? []).map(({ client, message }) => ({ subject: client, note: message })),
    },
    { mark: 'fail', title: 'Regressions', lines: both('regressions') },
    { mark: 'known', title: 'Failures with no earlier result', lines: verdictLines(diff.addedFailures) },
    { mark: 'known', title: 'Other changes', lines: both('otherChanges') },
    { mark: 'pass', title: 'Fixes', lines: both('fixes') },
    {
      mark: 'unavailable',
      title: 'Unavailable, and did not run before',
      lines: unavailableLines(diff, false),
    },
    { mark: 'partial', title: 'What was run', lines: scopeLines(diff) },
  ];
  return lists.filter(({ lines }) => lines.length > 0);
}

export function summariseDiff(diff: ResultsDiff): { regressed: boolean; text: string } {
  const count = (kind: 'regressions' | 'fixes' | 'otherChanges'): number =>
    diff[kind].length + diff.kim[kind].length;
  const counts = [
    plural(count('regressions') + (diff.crashes?.length ?? 0), 'regression'),
    plural(count('fixes'), 'fix', 'fixes'),
    plural(count('otherChanges'), 'other change'),
  ];
  return {
    regressed: hasRegressed(diff),
    text: `${counts.join(', ')} in ${plural(diff.comparisons, 'result')} compared.`,
  };
}
