// Bytes, as hex, in a form that a case file can state in a few words: a head, filler, and a tail.
import { createHash } from 'node:crypto';
import { memoized } from './shapes.js';

export interface Ends {
  head: string;
  tail: string;
}

const keptBytes = 80_000;
const longestHead = 16;

function shake(seed: string, length: number): string {
  return createHash('shake256', { outputLength: length }).update(JSON.stringify(seed)).digest('hex');
}

const keptFiller = memoized((seed: string) => shake(seed, keptBytes));

/** The bytes of `{length, seed}` in a case. A field's name is its seed, so that swapped fields show. */
export function filler(seed: string, length: number): string {
  return length <= keptBytes ? keptFiller(seed).slice(0, 2 * length) : shake(seed, length);
}

export const byteCount = (hex: string): number => hex.length / 2;

/** Exactly `length` bytes. The ends are cut if they do not fit. */
export function fillerBetween(seed: string, length: number, { head, tail }: Ends): string {
  const room = length - byteCount(head) - byteCount(tail);
  return room >= 0 ? head + filler(seed, room) + tail : (head + tail).slice(0, 2 * length);
}

/** What surrounds the filler in these bytes. Without any filler, they are all head. */
export function endsOf(seed: string, hex: string): Ends {
  const start = hex.slice(0, 2 * longestHead + 4).indexOf(filler(seed, 2));
  if (start < 0 || start % 2 === 1) return { head: hex, tail: '' };
  const expected = filler(seed, byteCount(hex.slice(start)));
  if (hex.endsWith(expected)) return { head: hex.slice(0, start), tail: '' };
  let same = 0;
  // A tail is short, so most of a long value can be compared at once.
  const bulk = expected.length - 2 * longestHead;
  if (bulk > 0 && hex.startsWith(expected.slice(0, bulk), start)) same = bulk;
  while (hex[start + same] === expected[same]) same += 1;
  return { head: hex.slice(0, start), tail: hex.slice(start + same - (same % 2)) };
}

export function isOneByteRepeated(hex: string): boolean {
  return hex.length > 4 && hex === hex.slice(0, 2).repeat(byteCount(hex));
}

/** Bytes of another length that start and end alike. */
export function resized(seed: string, hex: string, length: number): string {
  if (isOneByteRepeated(hex)) return hex.slice(0, 2).repeat(length);
  const { head, tail } = endsOf(seed, hex);
  const ends =
    head === hex && hex.length > 2 ? { head: hex.slice(0, -2), tail: hex.slice(-2) } : { head, tail };
  const kept = Math.max(1, length - byteCount(ends.tail));
  return fillerBetween(seed, length, { head: ends.head.slice(0, 2 * kept), tail: ends.tail });
}
