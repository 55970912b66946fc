import { idMatcher, type Suite } from '@parsec-conformance/cases';
import { type CaseResult, type ClientEntry, failurePinOf, type Results } from '@parsec-conformance/results';
import { groupBy } from '@parsec-conformance/support';
import { type Document, isMap, isSeq, Scalar, type YAMLMap } from 'yaml';
import { dependsOnMachine } from './apply.js';
import { type CaseRef, claims, isAddedAfter, shippedCaseCount } from './case-history.js';
import { carryComments, listAt, type PatternList } from './list-document.js';
import { appliesTo, type KnownFailures } from './list.js';
import { idShortener } from './patterns.js';
import { anyFailure } from './schema.js';

/** Where a listed case belongs now: under a pin, under `unsupported`, or nowhere. */
type KeyFor = (result: CaseResult) => string | undefined;

const pinOf: KeyFor = (result) => (result.verdict === 'fail' ? failurePinOf(result) : undefined);
const unsupportedKey = 'unsupported';

/** Corrects the entries that a list already has, by one client's results. */
export class EntryReviser {
  readonly shorten: (ids: readonly string[]) => string[];
  readonly #results: Map<string, CaseResult>;
  readonly #client: ClientEntry;

  constructor(
    private readonly document: Document,
    run: Results,
    private readonly suite: Suite,
    private readonly before: KnownFailures,
  ) {
    this.shorten = idShortener(suite.catalogue);
    this.#results = new Map(
      run.results.filter((one) => !dependsOnMachine(one)).map((one) => [one.case, one]),
    );
    this.#client = run.clients[0] as ClientEntry;
  }

  needsUnsupportedEntry(result: CaseResult): boolean {
    if (!this.#results.has(result.case)) return false;
    return result.verdict === 'unsupported'
      ? result.listed?.as !== unsupportedKey
      : result.listed?.as === 'supported';
  }

  reviseAll(): void {
    const root = this.document.contents as YAMLMap;
    const failures = listAt<YAMLMap>(this.document, root, 'failures');
    failures.items = failures.items.filter((node, index) => {
      const entry = this.before.failures[index]!;
      this.#reviseFailures(node, entry.shippedCases, appliesTo(entry, this.#client));
      return node.has('cases') || node.has('workflows');
    });
    const unsupported = listAt<YAMLMap>(this.document, root, 'unsupported');
    unsupported.items = unsupported.items.filter((node, index) => {
      const entry = this.before.unsupported[index]!;
      const hadItems = [entry.cases, entry.operations].some((list) => list?.length);
      this.#reviseUnsupported(node, entry.shippedCases, appliesTo(entry, this.#client));
      return !hadItems || node.has('cases') || node.has('operations');
    });
  }

  #reviseFailures(entry: YAMLMap, shippedCases: number, applies: boolean): void {
    const byPin: unknown = entry.get('cases', true);
    if (!isMap<Scalar<string>, PatternList>(byPin)) return;
    const pairs = [...byPin.items];
    const revised = pairs.map(({ key, value }) =>
      value!.items.splice(0).flatMap((node) => this.#revise(node, key.value, shippedCases, applies && pinOf)),
    );
    for (const [pin, node] of revised.flat()) {
      const list = listAt(this.document, byPin, pin);
      if (!list.items.map(String).includes(node.value)) list.add(node);
    }
    pairs.forEach(({ key, value }, index) => {
      if (value!.items.length > 0) return;
      const successor = byPin.items.find((pair) => pair.key.value === revised[index]?.[0]?.[0]);
      if (successor) carryComments(key, successor.key);
      if (successor) carryComments(value!, successor.value!);
      byPin.delete(key);
    });
    if (byPin.items.length === 0) entry.delete('cases');
  }

  #reviseUnsupported(entry: YAMLMap, shippedCases: number, applies: boolean): void {
    const keyFor: KeyFor = ({ verdict }) => (verdict === 'unsupported' ? unsupportedKey : undefined);
    const revisions: Record<string, (node: Scalar<string>) => Scalar<string>[]> = {
      cases: (node) =>
        this.#revise(node, unsupportedKey, shippedCases, applies && keyFor).map(([, kept]) => kept),
      operations: (node) => (applies && this.#hasOperation(node.value) ? [] : [node]),
    };
    for (const [field, revise] of Object.entries(revisions)) {
      const list: unknown = entry.get(field, true);
      if (!isSeq<Scalar<string>>(list) || list.items.length === 0) continue;
      list.items = list.items.flatMap(revise);
      if (list.items.length === 0) entry.delete(field);
    }
  }

  #hasOperation(operation: string): boolean {
    return this.suite.cases.some(({ id, steps }) => {
      const result = this.#results.get(id);
      const ranAsWritten = result && result.verdict !== 'unsupported' && !result.substitutes?.[operation];
      return ranAsWritten && steps.some(({ call }) => call.operation === operation);
    });
  }

  /** A pattern stays while one key is true of all its cases. Otherwise its cases are listed apart. */
  #revise(
    node: Scalar<string>,
    key: string,
    shippedCases: number,
    keyFor: KeyFor | false,
  ): [string, Scalar<string>][] {
    const { catalogue, includesShipped } = this.suite;
    const matches = idMatcher(node.value);
    const listing = { pattern: node.value, matches, shippedCases: shippedCaseCount() };
    const members = catalogue.filter((one) => claims(listing, one));
    if (members.length === 0) {
      const matchesNothing = includesShipped && !catalogue.some(({ id }) => matches(id));
      return keyFor && matchesNothing ? [] : [[key, node]];
    }
    const keyOf = (member: CaseRef): string | undefined => {
      const result = keyFor ? this.#results.get(member.id) : undefined;
      const now = result && keyFor ? keyFor(result) : key;
      if (member.id === node.value || !isAddedAfter(shippedCases, member)) return now;
      // A case that joined the family later shares its cause only if it is seen to fail as listed.
      return result && (now === key || key === anyFailure) ? now : undefined;
    };
    const groups = [...groupBy(members, keyOf)];
    const revised = groups.flatMap(([now, group]): [string, Scalar<string>][] => {
      if (now === undefined) return [];
      if (groups.length === 1) return [[now, node]];
      return this.shorten(group.map(({ id }) => id)).map((pattern) => [now, new Scalar(pattern)]);
    });
    if (revised[0] && revised[0][1] !== node) carryComments(node, revised[0][1]);
    return revised;
  }
}
