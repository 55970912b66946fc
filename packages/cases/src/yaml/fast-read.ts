import { CORE_SCHEMA, loadAll } from 'js-yaml';
import { limits } from '@parsec-conformance/support';
import { parseYaml, type YamlDocument } from '../yaml/read.js';

// Aliases, tags, merge keys and binary numbers, which the two libraries limit or read differently.
const needsFullParser = /(?:^|[\s[{,:])(?:[*!]\S|<<\s*:|0b[01]|[-+]0[xo])/;

function isExact(value: unknown): boolean {
  if (typeof value === 'number') return Number.isSafeInteger(value);
  return typeof value !== 'object' || value === null || Object.values(value).every(isExact);
}

function parseWithJsYaml(text: string): unknown[] | undefined {
  if (needsFullParser.test(text)) return undefined;
  try {
    const options = { schema: CORE_SCHEMA, maxDepth: limits.yamlNesting };
    const values = loadAll(text, undefined, options).filter((value) => value !== null);
    return values.every(isExact) ? values : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Gives what `parseYaml` gives in a sixth of the time, for folders of thousands of files.
 * js-yaml keeps no positions, so `parseYaml` takes over to locate an error.
 */
export function parseYamlFast(text: string, name: string): YamlDocument[] {
  let located: YamlDocument[] | undefined;
  const parseFully = (): YamlDocument[] => (located ??= parseYaml(text, name));
  return (
    parseWithJsYaml(text)?.map((value, index) => ({
      value,
      locate: (path) => parseFully()[index]?.locate(path) ?? name,
    })) ?? parseFully()
  );
}
