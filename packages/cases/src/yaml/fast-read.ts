// js-yaml takes a sixth of the time of `parseYaml`, but keeps no positions and does not limit aliases.
import { CORE_SCHEMA, loadAll, type Schema, Type } from 'js-yaml';
import { limits, readTextFile } from '@parsec-conformance/support';
import { parseYaml, type YamlDocument } from './read.js';

// Aliases, tags, merge keys and binary numbers, which the two libraries limit or read differently.
const needsFullParser = /(?:^|[\s[{,:])(?:[*!]\S|<<\s*:|0b[01]|[-+]0[xo])/;

const mergeKey = new Type('tag:yaml.org,2002:merge', { kind: 'scalar', resolve: (text) => text === '<<' });
const schemaWithMergeKeys = CORE_SCHEMA.extend({ implicit: [mergeKey] });

function isExact(value: unknown): boolean {
  if (typeof value === 'number') return Number.isSafeInteger(value);
  return typeof value !== 'object' || value === null || Object.values(value).every(isExact);
}

function parseWithJsYaml(text: string, schema: Schema): unknown[] | undefined {
  try {
    const options = { schema, maxDepth: limits.yamlNesting };
    const values = loadAll(text, undefined, options).filter((value) => value !== null);
    return values.every(isExact) ? values : undefined;
  } catch {
    return undefined;
  }
}

/** `parseYaml` takes over if there are no values, and to locate an error. */
function toDocuments(values: unknown[] | undefined, text: string, name: string): YamlDocument[] {
  let located: YamlDocument[] | undefined;
  const parseFully = (): YamlDocument[] => (located ??= parseYaml(text, name));
  return (
    values?.map((value, index) => ({ value, locate: (path) => parseFully()[index]?.locate(path) ?? name })) ??
    parseFully()
  );
}

/** Gives what `parseYaml` gives, for folders of thousands of files. */
export function parseYamlFast(text: string, name: string): YamlDocument[] {
  return toDocuments(needsFullParser.test(text) ? undefined : parseWithJsYaml(text, CORE_SCHEMA), text, name);
}

/** The number of each document's first line that is not blank or a comment. */
function firstLines(text: string): number[] {
  let isAtStart = true;
  return text.split('\n').flatMap((line, index) => {
    if (line === '---') isAtStart = true;
    if (!isAtStart || /^(---$|\s*(#|$))/.test(line)) return [];
    isAtStart = false;
    return index + 1;
  });
}

/** `readYamlFile` for our own files, whose aliases are harmless. A test compares the two on each of them. */
export function readShippedYaml(path: string): YamlDocument[] {
  const text = readTextFile(path);
  const values = parseWithJsYaml(text, schemaWithMergeKeys);
  const lines = firstLines(text);
  const documents = toDocuments(values, text, path);
  if (documents.length !== lines.length) return documents;
  // Every case records where it starts, and that must not cost a second parse.
  return documents.map((document, index) => ({
    value: document.value,
    locate: (place) => (place?.length ? document.locate(place) : `${path}:${lines[index]}`),
  }));
}
