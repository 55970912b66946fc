import { existsSync } from 'node:fs';
import { type Case, idMatcher } from 'parsec-conformance/cases';
import { type CaseResult, type ClientEntry, type Results, standingOf } from 'parsec-conformance/results';
import { groupBy, readTextFile, UserError, writeFileAtomically } from 'parsec-conformance/support';
import { Document, isMap, isSeq, parseAllDocuments, type YAMLMap, YAMLSeq } from 'yaml';
import { appliesTo, type KnownFailure } from './list.js';

/** What a pattern becomes: itself while it is still true, else the ids under it that are. */
function revise(
  pattern: string,
  catalogue: readonly Case[],
  stale: Set<string>,
  unsupported: Set<string>,
): string[] {
  const matches = idMatcher(pattern);
  const ids = catalogue.map(({ id }) => id).filter((id) => matches(id));
  if (ids.length > 0 && !ids.some((id) => stale.has(id))) return [pattern];
  return ids.filter((id) => !stale.has(id) && !unsupported.has(id));
}

function newEntries(results: readonly CaseResult[]): object[] {
  const byField = groupBy(
    results.filter((one) => standingOf(one) === 'fail'),
    (result) => `${result.case.split('/')[0]} ${result.evidence?.differences[0]?.path}`,
  );
  return [...byField.values()].map((group) => ({
    cause: `To be explained. ${group[0].message}`,
    cases: group.map((result) => result.case),
  }));
}

function openList(
  file: string,
  inherited: readonly KnownFailure[],
): { document: Document; failures: YAMLSeq } {
  const documents = existsSync(file) ? parseAllDocuments(readTextFile(file)) : [];
  if (documents.length > 1) {
    throw new UserError(`Cannot update ${file}: it holds several YAML documents.`, {
      remedy: 'Join their lists into one.',
    });
  }
  const seed = inherited.flatMap(({ cause, cases }) => (cases ? [{ cause, cases }] : []));
  const document: Document = isMap(documents[0]?.contents)
    ? documents[0]
    : new Document({ formatVersion: 1, failures: seed });
  if (!isSeq(document.get('failures'))) document.set('failures', new YAMLSeq());
  return { document, failures: document.get('failures') as YAMLSeq };
}

/**
 * Brings a list in line with one client's results, keeping its causes, comments and other clients' entries.
 * A new file starts from the `entries` that the results were marked with.
 */
export function updateKnownFailures(
  file: string,
  entries: readonly KnownFailure[],
  run: Results,
  catalogue: readonly Case[],
): void {
  const client = run.clients[0] as ClientEntry;
  const idsWhere = (test: (result: CaseResult) => boolean): Set<string> =>
    new Set(run.results.filter(test).map((one) => one.case));
  const stale = idsWhere((result) => standingOf(result) === 'stale');
  const unsupported = idsWhere((result) => result.verdict === 'unsupported');
  const { document, failures } = openList(
    file,
    entries.filter((entry) => appliesTo(entry, client)),
  );

  failures.items = failures.items.filter((item) => {
    if (!isMap(item)) return true;
    const node: YAMLMap = item;
    const entry = node.toJS(document) as KnownFailure;
    if (!entry.cases || !appliesTo(entry, client)) return true;
    const written = node.get('cases');
    const cases = entry.cases.flatMap((pattern, index) => {
      const revised = revise(pattern, catalogue, stale, unsupported);
      // The node of a pattern that stays carries its comment.
      return revised[0] === pattern && isSeq(written) ? [written.items[index]] : revised;
    });
    if (isSeq(written)) written.items = cases;
    else node.set('cases', cases);
    return cases.length > 0 || entry.workflows !== undefined;
  });
  for (const entry of newEntries(run.results)) failures.add(document.createNode(entry));
  failures.flow = failures.items.length === 0;
  writeFileAtomically(file, document.toString({ lineWidth: 110 }));
}
