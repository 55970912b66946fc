import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isDeepStrictEqual } from 'node:util';
import { differences, formatDifference } from '../src/index.js';
import { bodyOf, seeded } from './arbitraries.js';

const lines = (expected: unknown, actual: unknown) =>
  differences(expected, actual, 'body').map(formatDifference);

it.each([
  [
    { alg: { ecdsa: { hash_alg: 'SHA_256' } } },
    { alg: { ecdsa: { hash_alg: 'SHA_384' } } },
    'body.alg.ecdsa.hash_alg: expected SHA_256, got SHA_384',
  ],
  [{ alg: { ecdsa: {} }, n: 1 }, { alg: { rsa_pss: {} }, n: 1 }, 'body.alg: expected ecdsa, got rsa_pss'],
  [{ keys: [{ name: 'a ' }] }, { keys: [{ name: 'a' }] }, 'body.keys[0].name: expected "a ", got a'],
  [{ opcodes: [1, 2] }, { opcodes: [1] }, 'body.opcodes: expected [1,2], got [1]'],
  [{ name: 'k', alg: { x: {} } }, { name: 'k' }, 'body.alg: expected {"x":{}}, got nothing'],
  [{ hash: 'ab' }, { hash: '' }, 'body.hash: expected ab, got ""'],
])('names the field: %#', (expected, actual, line) => expect(lines(expected, actual)).toEqual([line]));

it('shows where two long byte strings differ', () => {
  const [start, end] = ['00'.repeat(5000), '11'.repeat(5000)];
  expect(lines({ data: `${start}aa${end}` }, { data: `${start}bb${end}` })).toEqual([
    'body.data: expected …00000000aa1111111111111111111111… (10001 bytes, shown from byte 4996), ' +
      'got …00000000bb1111111111111111111111… (10001 bytes, shown from byte 4996)',
  ]);
});

it('finds a difference exactly when there is one', () => {
  const body = bodyOf('ListKeys', 'response');
  fc.assert(
    fc.property(body, body, (a, b) => {
      expect(differences(a, structuredClone(a))).toEqual([]);
      expect(differences(a, b).length === 0).toBe(isDeepStrictEqual(a, b));
    }),
    seeded,
  );
});
