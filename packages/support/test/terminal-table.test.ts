import { expect, it } from 'vitest';
import { tableLines } from '../src/index.js';

it('aligns by what a terminal shows: wide characters, escaped controls, no colour codes', () => {
  const red = (text: string) => `\x1b[31m${text}\x1b[39m`;
  expect(
    tableLines([
      ['鍵鍵', 'a'],
      ['\x1b', 'b'],
      [{ text: 'x', paint: red }, 'c'],
    ]),
  ).toEqual(['鍵鍵  a', '\\x1b  b', `${red('x')}     c`]);
});

it('lets a very wide cell overflow, and aligns to the right on request', () => {
  const rows = [
    ['a', '1'],
    ['far too wide', '22'],
    ['bb', '333'],
  ];
  expect(tableLines(rows, { widestColumn: 5, gap: 1, isRightAligned: (column) => column === 1 })).toEqual([
    'a    1',
    'far too wide  22',
    'bb 333',
  ]);
});
