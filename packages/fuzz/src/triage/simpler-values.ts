// Brings one value as near to the typical one as a failure allows.
import { isDeepStrictEqual } from 'node:util';
import type { Value } from '@parsec-conformance/codec';
import { byteCount, endsOf, filler, fillerBetween, resized } from '../plan/filler.js';
import type { Call } from '../plan/model.js';
import { type Field, valueAt, withValue } from '../plan/shapes.js';
import { numberedItems, typicalCall, typicalValue } from '../plan/typical.js';
import { fitted } from '../plan/validity.js';

/** Tries a value, and keeps it if the case still fails. */
export type Try<T> = (value: T) => Promise<boolean>;

/** Numbers that name something, so that one is not larger than another. */
export const identifiers = ['opcodes', 'id', 'provider_id'];

/** The typical value of a field. That of bytes has the length that the rest of the call implies. */
export function typicalFor(call: Call, { path, name, shape }: Field): Value {
  const typical = valueAt(typicalCall(call.operation), path) ?? typicalValue(shape, name);
  return shape.kind === 'bytes' ? (valueAt(fitted(withValue(call, path, typical)), path) as Value) : typical;
}

/** Looks for the least number above `passing` that still fails, given that `failing` does. */
export async function bisect(passing: number, failing: number, attempt: Try<number>): Promise<void> {
  while (failing - passing > 1) {
    const middle = Math.floor((passing + failing) / 2);
    if (await attempt(middle)) failing = middle;
    else passing = middle;
  }
}

/** Removes halves, then quarters, and so on down to single items. */
export async function removeItems<T>(items: readonly T[], attempt: Try<T[]>): Promise<void> {
  for (let size = Math.ceil(items.length / 2); size >= 1; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let start = 0; start < items.length;) {
      const fewer = items.toSpliced(start, size);
      if (await attempt(fewer)) items = fewer;
      else start += size;
    }
  }
}

async function simplifyBytes(
  seed: string,
  hex: string,
  typicalLength: number,
  attempt: Try<string>,
): Promise<void> {
  const length = byteCount(hex);
  const keep = async (candidate: string): Promise<boolean> => {
    if (candidate !== hex && !(await attempt(candidate))) return false;
    hex = candidate;
    return true;
  };
  const [first, last] = [
    (count: number) => hex.slice(0, 2 * count),
    (count: number) => hex.slice(hex.length - 2 * count),
  ];
  const { head, tail } = endsOf(seed, hex);
  const kept = [
    [0, 0],
    [1, 0],
    [0, 1],
    [2, 0],
    [0, 2],
    [1, 1],
    [4, 0],
    [0, 4],
  ] as const;
  const candidates = kept
    .filter(([start, end]) => start + end <= length)
    .map(([start, end]) => ({ head: first(start), tail: last(end) }));
  for (const ends of [...candidates, { head, tail: '' }, { head: '', tail }])
    if (await keep(fillerBetween(seed, length, ends))) break;

  const from = hex;
  if (length === typicalLength || (await keep(resized(seed, from, typicalLength)))) return;
  await bisect(typicalLength, length, (size) => keep(resized(seed, from, size)));
}

export async function simplifyText(text: string, typical: string, attempt: Try<string>): Promise<void> {
  const length = Buffer.byteLength(text);
  const plain = (size: number): string => 'n'.repeat(size);
  if (text === plain(length) || (await attempt(plain(length))))
    return bisect(typical.length, length, (size) => attempt(plain(size)));
  let characters = [...text];
  const keep = async (fewer: string[]): Promise<boolean> => {
    if (fewer.length === 0 || !(await attempt(fewer.join('')))) return false;
    characters = fewer;
    return true;
  };
  const whole = characters;
  if (whole.length > 16) await bisect(0, whole.length, (count) => keep(whole.slice(0, count)));
  if (characters.length <= 16) await removeItems(characters, keep);
}

/** For a value that has been found to differ from `typical` in a way that matters. */
export async function simplifyValue(field: Field, typical: Value, attempt: Try<Value>): Promise<void> {
  const { name, shape, value } = field;
  switch (shape.kind) {
    case 'bytes':
      return simplifyBytes(name, value as string, byteCount(typical as string), attempt);
    case 'string':
      return simplifyText(value as string, typical as string, attempt);
    case 'uint32':
      return identifiers.includes(name) ? undefined : bisect(typical as number, value as number, attempt);
    case 'uint64':
      return bisect(Number(typical), Math.min(Number(value), Number.MAX_SAFE_INTEGER), (size) =>
        attempt(String(size)),
      );
    case 'list': {
      const items = value as Value[];
      const numbered = (length: number): Value[] => numberedItems(shape.item, length);
      const hasNames = (name === 'keys' || name === 'clients') && items.length > 1;
      if (
        hasNames &&
        (isDeepStrictEqual(items, numbered(items.length)) || (await attempt(numbered(items.length))))
      )
        return bisect(1, items.length, (length) => attempt(numbered(length)));
      return removeItems(items, attempt);
    }
    default:
      return undefined;
  }
}

export function isPlain({ name, shape, value }: Field): boolean {
  return shape.kind === 'bytes'
    ? value === filler(name, byteCount(value as string))
    : /^[a-z]*$/.test(value as string);
}
