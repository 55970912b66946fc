// The groups of RFC 7919, which node:crypto does not name. The service makes their keys, but cannot use them.
import { randomBytes } from 'node:crypto';
import { modularPower, toBytes, toInteger } from './integers.js';

/** For each size, the X of the RFC's formula. */
const offsets = new Map([
  [2048, 560316n],
  [3072, 2625351n],
  [4096, 5736041n],
  [6144, 15705020n],
  [8192, 10965728n],
]);

export function isFfdhSize(bits: number): boolean {
  return offsets.has(bits);
}

/** 2^b - 2^(b-64) + (floor(2^(b-130) e) + X) 2^64 - 1 */
function primeOf(bits: number): bigint {
  const [b, spareBits] = [BigInt(bits), 64n];
  let scaledE = 0n;
  for (let term = 1n << (b - 130n + spareBits), k = 1n; term > 0n; term /= k++) scaledE += term;
  return (1n << b) - (1n << (b - 64n)) + (((scaledE >> spareBits) + (offsets.get(bits) ?? 0n)) << 64n) - 1n;
}

export function generateFfdhKey(bits: number): Buffer {
  return toBytes(2n + (toInteger(randomBytes(bits / 8)) % (primeOf(bits) - 3n)), bits / 8);
}

export function ffdhPublicKey(privateKey: Buffer): Buffer {
  return toBytes(modularPower(2n, toInteger(privateKey), primeOf(8 * privateKey.length)), privateKey.length);
}
