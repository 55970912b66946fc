import { isUint8Array } from 'node:util/types';
import type { YamlDocument } from '@parsec-conformance/cases';
import { limits, UserError } from '@parsec-conformance/support';

/** A copy of a caller's value as a parser would have given it, within the limits of a file. Bytes stay bytes. */
export function documentOfValue(root: unknown, name: string): YamlDocument {
  // No file within the size limit has more values than this, and shared references could stand for far more.
  let valuesLeft = limits.textFileBytes / 2;
  function copy(value: unknown, depth: number): unknown {
    if (--valuesLeft < 0)
      throw new UserError(`${name}: it has more than the limit of ${limits.textFileBytes / 2} values.`);
    if (depth > limits.yamlNesting)
      throw new UserError(`${name}: values nest deeper than the limit of ${limits.yamlNesting}.`);
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    if (typeof value === 'function') {
      throw new UserError(`${name}: a test cannot contain a function.`, {
        remedy: 'Use the handler option.',
      });
    }
    if (typeof value !== 'object' || value === null) return value;
    if (isUint8Array(value)) return Buffer.from(value);
    if ('toJSON' in value && typeof value.toJSON === 'function')
      return copy((value.toJSON as () => unknown)(), depth + 1);
    if (Array.isArray(value)) return value.map((item) => copy(item, depth + 1));
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.fromEntries(entries.map(([key, item]) => [key, copy(item, depth + 1)]));
  }
  return { value: copy(root, 0), locate: () => name };
}
