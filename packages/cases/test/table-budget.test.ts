import { compileCases } from '@parsec-conformance/cases';
import { expect, it } from 'vitest';

const rows = (column: string, count: number, more = {}) =>
  Array.from({ length: count }, (_, index) => ({ [column]: index, ...more }));
const megabyte = 'ab'.repeat(500_000);

function documentWith(random_bytes: unknown, table: object[][], id = 'm/x$a-$b') {
  const call = { operation: 'PsaGenerateRandom', arguments: { size: 1 } };
  const value = {
    id,
    title: 't',
    level: 'required',
    rule: 'r',
    call,
    response: { body: { random_bytes } },
    table,
  };
  return { value, locate: () => 'cases.yaml:1' };
}

it.each([
  ['a large literal', megabyte, rows('b', 100)],
  ['a large column', '$data', rows('b', 100, { data: megabyte })],
  [
    'a column that is used many times',
    { join: Array(100).fill('$data') },
    rows('b', 100, { data: megabyte.slice(0, 10_000) }),
  ],
  ['many small values', { join: Array(10_000).fill('') }, rows('b', 100)],
])('a table that multiplies %s is refused, with the limit', (_, literal, second) => {
  expect(() => compileCases([documentWith(literal, [rows('a', 100), second])])).toThrow(
    'cases.yaml:1: table: the tables expand to more than the limit of 268435456 bytes',
  );
});

it('the limit covers all the tables that are loaded together', () => {
  const documents = ['p', 'q'].map((name) => {
    const document = documentWith('ab', [rows('a', 14), rows('b', 10)], `m/${name}$a-$b`);
    return { ...document, value: { ...document.value, rule: megabyte } };
  });
  expect(compileCases(documents.slice(1))).toHaveLength(140);
  expect(() => compileCases(documents)).toThrow('the tables expand');
});
