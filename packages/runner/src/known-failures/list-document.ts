// Edits of a known-failures file as YAML nodes, which keep the user's comments.
import { UserError } from '@parsec-conformance/support';
import {
  Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  parseAllDocuments,
  type Scalar,
  visit,
  YAMLMap,
  YAMLSeq,
} from 'yaml';
import { anyFailure } from './schema.js';

type Commented = Pick<Node, 'comment' | 'commentBefore'>;
export type PatternList = YAMLSeq<Scalar<string>>;

const lineWidth = 110;

/** Adds the comments of a node that goes away to those of its replacement. */
export function carryComments(from: Commented, to: Commented): void {
  const joined = (...parts: (string | null | undefined)[]): string | undefined =>
    parts.filter(Boolean).join('\n') || undefined;
  to.commentBefore = joined(from.commentBefore, to.commentBefore);
  to.comment = joined(from.comment, to.comment);
}

/** One entry's edit must not reach another through an alias or a merge key. */
function expandAliases(document: Document): void {
  visit(document, {
    Alias(_, alias) {
      const copy = document.createNode(alias.toJS(document), { aliasDuplicateObjects: false });
      carryComments(alias, copy);
      return copy;
    },
  });
  visit(document, {
    Map(_, map) {
      const isMerge = ({ key }: { key: unknown }): boolean => isScalar(key) && typeof key.value === 'symbol';
      const merged = map.items.filter(isMerge).flatMap(({ value }) => (isSeq(value) ? value.items : [value]));
      map.items = map.items.filter((pair) => !isMerge(pair));
      for (const pair of merged.filter(isMap).flatMap(({ items }) => items))
        if (!map.has(pair.key)) map.add(pair);
    },
  });
}

/** The list under a key, made if there is none. */
export function listAt<Item>(document: Document, map: YAMLMap, key: string): YAMLSeq<Item> {
  const found: unknown = map.get(key, true);
  if (isSeq<Item>(found)) return found;
  const list = new YAMLSeq<Item>();
  if (isNode(found)) carryComments(found, list);
  map.set(document.createNode(key), list);
  return list;
}

/** Sets a top-level value, adding it at `index` if it is new. */
export function setHeader(document: Document, key: string, value: number, index: number): void {
  const root = document.contents as YAMLMap;
  if (root.has(key)) return root.set(key, value);
  const pair = document.createPair<Scalar>(key, value);
  const first = root.items[0]?.key;
  if (index === 0 && isNode(first))
    [pair.key.commentBefore, first.commentBefore] = [first.commentBefore, undefined];
  root.items.splice(index, 0, pair);
}

/** Opens a valid list of either format as format 2. */
export function openListDocument(text: string, file: string): Document {
  const documents = parseAllDocuments(text, { merge: true });
  if (documents.length > 1) {
    throw new UserError(`Cannot update ${file}: it holds several YAML documents.`, {
      remedy: 'Join their lists into one.',
    });
  }
  const document: Document = isMap(documents[0]?.contents) ? documents[0] : new Document({});
  if (document !== documents[0]) document.commentBefore = text.match(/(?<=^\s*#).*/gm)?.join('\n') ?? null;
  expandAliases(document);
  setHeader(document, 'formatVersion', 2, 0);
  for (const entry of listAt<YAMLMap>(document, document.contents as YAMLMap, 'failures').items) {
    for (const field of ['cases', 'workflows']) {
      const patterns: unknown = entry.get(field, true);
      if (!isSeq(patterns)) continue;
      const byPin = new YAMLMap();
      byPin.set(document.createNode(anyFailure), patterns);
      entry.set(field, byPin);
    }
  }
  return document;
}

/** Lists go on one line where they fit, and otherwise take a line for each item. */
export function printListDocument(document: Document): string {
  visit(document, {
    Map(_, map) {
      map.flow = map.items.length === 0;
    },
    Seq(_, list, path) {
      if (isNode(list.items[0])) list.items[0].spaceBefore = false;
      const key = String((path.at(-1) as { key?: unknown }).key);
      const isPlain = list.items.every((item) => isScalar(item) && !item.comment && !item.commentBefore);
      const width = 10 + key.length + list.items.map(String).join(', ').length;
      list.flow = list.items.length === 0 || (isPlain && !list.commentBefore && width < lineWidth - 10);
    },
  });
  return document.toString({ lineWidth, flowCollectionPadding: false, singleQuote: true });
}
