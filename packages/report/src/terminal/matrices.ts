import { allResultsOf, type ClientEntry, type KimCell, type Results } from '@parsec-conformance/results';
import { kimGridsOf, kimMarkOf, shortFate, shortFateNote } from '../model/kim.js';
import { allMarks, marks } from '../model/marks.js';
import { matrixOf, serviceRowsOf, totalsOf } from '../model/matrix.js';
import { headingOf } from '../model/names.js';
import { type Tally, tally } from '../model/tally.js';
import { type Cell, clipStart, matrixLines, type Style, wrap } from './layout.js';

type Row = [label: string, tallies: Tally[]];

const longestHeading = 14;

function tallyCell({ passed, total, mark }: Tally, style: Style): Cell {
  const { symbol } = marks[mark];
  return { text: mark === 'unavailable' ? symbol : `${passed}/${total} ${symbol}`, paint: style.mark[mark] };
}

function clientTable(corner: string, clients: ClientEntry[], groups: Row[][], style: Style): string[] {
  const headings = clients.map(headingOf);
  const headingRow = (label: string, line: 0 | 1): Cell[] =>
    [label, ...headings.map((heading) => clipStart(heading[line], longestHeading))].map((text) => ({
      text,
      paint: style.bold,
    }));
  const body = groups.flatMap((rows) => [
    [],
    ...rows.map(([text, tallies]) => [{ text }, ...tallies.map((one) => tallyCell(one, style))]),
  ]);
  return matrixLines([headingRow('', 0), headingRow(corner, 1), ...body], style);
}

function legend(rows: Row[], style: Style): string[] {
  const used = new Set(rows.flatMap(([, tallies]) => tallies.map(({ mark }) => mark)));
  // No-break spaces keep each entry on one line while it is wrapped.
  const entries = allMarks
    .filter((mark) => used.has(mark))
    .map((mark) => `${marks[mark].symbol} ${marks[mark].label}`.replaceAll(' ', '\u00a0'));
  if (entries.length === 0) return [];
  return wrap(`passed/total: ${entries.join(', ')}`, style.width, '').map((line) =>
    style.dim(line.replaceAll('\u00a0', ' ')),
  );
}

/** Topics by clients, then service releases by clients, and the key to their marks. */
export function clientMatrices(results: Results, style: Style): string[][] {
  // With no verdict at all, a table would only push the reason out of view.
  if (allResultsOf(results).length === 0) return [];
  const matrix = matrixOf(results);
  const topics = matrix.topics.map(({ name, tallies }): Row => [name, tallies]);
  const services = serviceRowsOf(results).map((row): Row => [row.service.id, row.results.map(tally)]);
  return [
    topics.length > 0 ? clientTable('Topic', results.clients, [topics, totalsOf(matrix)], style) : [],
    services.length > 0 ? clientTable('Real service', results.clients, [services], style) : [],
    legend([...topics, ...services], style),
  ];
}

function fateCell(cell: KimCell | undefined, style: Style): Cell {
  if (!cell) return { text: '' };
  const text = cell.agrees ? shortFate(cell) : `${marks.fail.symbol} ${shortFate(cell)}`;
  return { text, paint: style.mark[kimMarkOf(cell)] };
}

export function kimMatrices(results: Results, style: Style): string[][] {
  const cells = results.kimMatrix?.cells ?? [];
  const tables = kimGridsOf(cells).map(({ title, down, readers, rows }) => {
    const heading = [`${down} \\ reader`, ...readers].map((text) => ({ text, paint: style.bold }));
    const body = rows.map((row) => [{ text: row.label }, ...row.cells.map((cell) => fateCell(cell, style))]);
    return [
      ...wrap(`KIM: ${title}`, style.width, '').map(style.bold),
      ...matrixLines([heading, [], ...body], style),
    ];
  });
  const isShortened = cells.some((cell) => shortFate(cell) !== cell.observed);
  return [...tables, isShortened ? [style.dim(shortFateNote)] : []];
}
