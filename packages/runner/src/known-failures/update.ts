import { existsSync, realpathSync } from 'node:fs';
import { parseYaml, type Suite } from '@parsec-conformance/cases';
import {
  type CaseResult,
  type ClientEntry,
  failurePinOf,
  type Results,
  unlistedKindOf,
} from '@parsec-conformance/results';
import { distinct, groupBy, readTextFile, writeFileAtomically } from '@parsec-conformance/support';
import { type Document, stringify, type YAMLMap } from 'yaml';
import { markKnownFailures } from './apply.js';
import { shippedCaseCount } from './case-history.js';
import { listAt, openListDocument, printListDocument, setHeader } from './list-document.js';
import { appliesTo, type ClientScope, entriesFor, type KnownFailures, knownFailuresIn } from './list.js';
import { EntryReviser } from './revise.js';

/** In a file that tells clients or versions apart, a new entry must not apply to the others. */
function scopeFor(client: ClientEntry, { failures, unsupported }: KnownFailures): ClientScope {
  const entries = [...failures, ...unsupported];
  const namesClients = entries.some((entry) => entry.client !== undefined);
  const hasOtherVersions = entries.some(
    (entry) => appliesTo({ client: entry.client }, client) && !appliesTo(entry, client),
  );
  return {
    client: namesClients ? client.language : undefined,
    versions: hasOtherVersions ? client.version : undefined,
  };
}

function addFailures(
  document: Document,
  results: CaseResult[],
  scope: ClientScope,
  reviser: EntryReviser,
): void {
  const failures = listAt(document, document.contents as YAMLMap, 'failures');
  const groups = groupBy(results, (result) => `${result.case.split('/')[0]} ${failurePinOf(result)}`);
  for (const group of groups.values()) {
    const cases = { [failurePinOf(group[0])]: reviser.shorten(group.map((result) => result.case)) };
    const entry = document.createNode({ cause: `To be explained. ${group[0].message}`, ...scope, cases });
    entry.spaceBefore = failures.items.length > 0;
    failures.add(entry);
  }
}

function addUnsupported(
  document: Document,
  results: CaseResult[],
  scope: ClientScope,
  reviser: EntryReviser,
): void {
  const entries = listAt<YAMLMap>(document, document.contents as YAMLMap, 'unsupported');
  const [lacking, ran] = [true, false].map((flag) =>
    results.filter((one) => (one.verdict === 'unsupported') === flag),
  );
  const added = {
    operations: distinct(ran!.flatMap(({ substitutes = {} }) => Object.keys(substitutes))).sort(),
    cases: reviser.shorten(lacking!.map((one) => one.case)),
  };
  for (const [field, values] of Object.entries(added)) {
    if (values.length === 0) continue;
    let entry = entries.items.find(
      (one) => one.get('client') === scope.client && one.get('versions') === scope.versions,
    );
    if (!entry) entries.add((entry = document.createNode(scope) as YAMLMap));
    const list = listAt(document, entry, field);
    const present = list.items.map(String);
    for (const value of values) if (!present.includes(value)) list.add(document.createNode(value));
  }
}

/**
 * The text of a list of either format, brought in line with one client's results. It keeps causes, comments,
 * and what it says of other clients and of cases that did not run. It marks the results by the new list.
 */
export function updatedList(text: string, file: string, run: Results, suite: Suite): string {
  const read = (source: string): KnownFailures => knownFailuresIn(parseYaml(source, file), file);
  const before = read(text);
  const client = run.clients[0] as ClientEntry;
  const scope = scopeFor(client, before);
  const document = openListDocument(text, file);
  const reviser = new EntryReviser(document, run, suite, before);
  reviser.reviseAll();
  if (suite.includesShipped) setHeader(document, 'shippedCases', shippedCaseCount(), 1);

  const printAndMark = (): string => {
    const printed = printListDocument(document);
    markKnownFailures(run, read(printed), suite.catalogue);
    return printed;
  };
  printAndMark();
  addUnsupported(
    document,
    run.results.filter((one) => reviser.needsUnsupportedEntry(one)),
    scope,
    reviser,
  );
  printAndMark();
  addFailures(
    document,
    run.results.filter((one) => one.verdict === 'fail' && unlistedKindOf(one)),
    scope,
    reviser,
  );
  return printAndMark();
}

/** A new file starts from the causes that our own lists give for the client. */
function seedFrom(shipped: KnownFailures, client: ClientEntry): string {
  const entries = entriesFor(shipped, [client]).failures.filter(({ cases }) => cases);
  const failures = [...groupBy(entries, ({ cause }) => cause)].map(([cause, group]) => {
    const byPin = groupBy(
      group.flatMap(({ cases = {} }) => Object.entries(cases)),
      ([pin]) => pin,
    );
    return {
      cause,
      cases: Object.fromEntries([...byPin].map(([pin, lists]) => [pin, lists.flatMap(([, ids]) => ids)])),
    };
  });
  const oldest = Math.min(...entries.map(({ shippedCases }) => shippedCases));
  const text = stringify({
    formatVersion: 2,
    shippedCases: Number.isFinite(oldest) ? oldest : undefined,
    failures,
  });
  return text.replace(/(?<!failures:)\n(?= {2}- cause:)/g, '\n\n');
}

/** Writes the file, making it if need be. `current` is the list by which the run was judged. */
export function updateKnownFailures(file: string, current: KnownFailures, run: Results, suite: Suite): void {
  const exists = existsSync(file);
  const text = exists ? readTextFile(file) : seedFrom(current, run.clients[0] as ClientEntry);
  const updated = updatedList(text.replaceAll('\r\n', '\n'), file, run, suite);
  writeFileAtomically(
    exists ? realpathSync(file) : file,
    text.includes('\r\n') ? updated.replaceAll('\n', '\r\n') : updated,
  );
}
