import {
  allResultsOf,
  type CaseResult,
  type ClientEntry,
  compareClients,
  failurePinOf,
  compositeKey,
  languageOf,
  type Results,
} from '@parsec-conformance/results';
import { groupBy } from '@parsec-conformance/support';
import { subjectOf } from './subject.js';

const kinds = {
  'fail>pass': 'Fixed',
  'pass>fail': 'Regressed',
  'fail>fail': 'Fails differently',
  'unsupported>pass': 'Added',
  'unsupported>fail': 'Added, but fails',
  'pass>unsupported': 'Dropped',
  'fail>unsupported': 'Dropped',
} as const;

export type ChangeKind = (typeof kinds)[keyof typeof kinds];

export interface VersionChange {
  subject: string;
  /** The known cause of the failure that came or went. */
  cause: string | undefined;
}

/** What one version of a client did differently from the one before it. */
export interface VersionStep {
  from: ClientEntry;
  to: ClientEntry;
  changes: Map<ChangeKind, VersionChange[]>;
}

/** An `error` says nothing about a client, so it is no change. */
function kindOf(before: CaseResult, after: CaseResult): ChangeKind | undefined {
  const pinsDiffer = before.evidence && after.evidence && failurePinOf(before) !== failurePinOf(after);
  if (before.verdict === after.verdict && !pinsDiffer) return undefined;
  return (kinds as Record<string, ChangeKind>)[`${before.verdict}>${after.verdict}`];
}

export function versionStepsOf(results: Results): VersionStep[] {
  const byClient = groupBy(allResultsOf(results), (result) => result.client);
  const families = groupBy(
    results.clients.filter(({ id }) => byClient.has(id)),
    (client) => compositeKey(languageOf(client), client.library),
  );
  const stepBetween = (from: ClientEntry, to: ClientEntry): VersionStep => {
    const earlier = new Map(byClient.get(from.id)?.map((result) => [subjectOf(result), result]));
    const changes = (byClient.get(to.id) ?? []).flatMap((after) => {
      const subject = subjectOf(after);
      const before = earlier.get(subject);
      const kind = before && kindOf(before, after);
      const cause = [before, after].find((result) => result?.verdict === 'fail')?.knownFailure;
      return kind ? [{ kind, subject, cause }] : [];
    });
    const order: ChangeKind[] = Object.values(kinds);
    changes.sort((one, other) => order.indexOf(one.kind) - order.indexOf(other.kind));
    return { from, to, changes: groupBy(changes, ({ kind }) => kind) };
  };
  return [...families.values()].flatMap((family) => {
    const versions = family.toSorted(compareClients);
    return versions.slice(1).map((to, at) => stepBetween(versions[at]!, to));
  });
}
