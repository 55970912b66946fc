// Where the book leaves a client a choice, every choice passes. docs/suite.md lists them.
import type { Body, Value } from '@parsec-conformance/codec';
import type { Attributes } from './algorithm-rules.js';
import type { Call } from './model.js';
import { withValue } from './shapes.js';

const mostDroppedSeparately = 4;

/** A hash flag implies its message flag, so a client may add that. */
function withImpliedFlags(holder: Body): Body {
  const flags = (holder['attributes'] as Attributes | undefined)?.key_policy.key_usage_flags;
  const missing = ['sign', 'verify'].filter((verb) => flags?.[`${verb}_hash`] && !flags[`${verb}_message`]);
  const path = ['attributes', 'key_policy', 'key_usage_flags'];
  return missing.reduce((body, verb) => withValue(body, [...path, `${verb}_message`], true), holder);
}

export function requestChoices({ arguments: values }: Call): Body[] {
  return [...new Set([values, withImpliedFlags(values)])];
}

/** The opcodes that every client since the first service release can be expected to know. */
export const oldOpcodes = [...Array.from({ length: 19 }, (_, index) => index + 1), 26, 27, 28];

/** Whether an item of a list is one that a client may not know, and so may leave out. */
export function isNewer(list: string, item: Value): boolean {
  if (list === 'opcodes') return !oldOpcodes.includes(item as number);
  const { id, provider_id } = item as { id: number; provider_id: number };
  if (list === 'authenticators') return id === 0 || id > 4;
  return (id ?? provider_id) > 5;
}

function listChoices(name: string, items: Value[]): Value[][] {
  if (name === 'clients') return new Set(items).size < items.length ? [items, [...new Set(items)]] : [items];
  const newer = [...new Set(items.filter((item) => isNewer(name, item)))];
  const groups = newer.length > mostDroppedSeparately ? [newer] : newer.map((item) => [item]);
  const lists = groups.reduce<Value[][]>(
    (found, group) => [...found, ...found.map((list) => list.filter((item) => !group.includes(item)))],
    [items],
  );
  if (name !== 'keys') return lists;
  return lists.flatMap((keys) => {
    const implied = keys.map((key) => withImpliedFlags(key as Body));
    return implied.some((key, index) => key !== keys[index]) ? [keys, implied] : [keys];
  });
}

export function resultChoices({ result }: Call): Body[] {
  const [[name, value] = ['']] = Object.entries(result);
  return Array.isArray(value) ? listChoices(name, value).map((list) => ({ [name]: list })) : [result];
}
