import { columnWidths, displayWidth, escapeControls, tableLines } from '@parsec-conformance/support';
import picocolors from 'picocolors';
import { describeSimilar } from '../model/similar.js';
import { type Mark, marks } from '../model/marks.js';

export interface TerminalOptions {
  colour?: boolean;
  /** In columns; 100 unless given. */
  width?: number;
}

export type Paint = (text: string) => string;

export interface Style {
  width: number;
  bold: Paint;
  dim: Paint;
  mark: Record<Mark, Paint>;
}

export function styleFor({ colour = false, width }: TerminalOptions): Style {
  const { bold, dim, green, red, yellow, magenta, cyan } = picocolors.createColors(colour);
  return {
    // A terminal that does not know its size reports 0.
    width: Math.max(width || 100, 40),
    bold,
    dim,
    mark: {
      pass: green,
      partial: cyan,
      unsupported: dim,
      known: yellow,
      stale: (text) => bold(magenta(text)),
      fail: (text) => bold(red(text)),
      error: (text) => bold(red(text)),
      unavailable: dim,
    },
  };
}

/** Breaks someone else's text at spaces. A long word stays whole, so that an id or a path can be copied. */
export function wrap(text: string, width: number, indent: string, laterIndent: string = indent): string[] {
  const [first = '', ...words] = escapeControls(text).split(' ');
  const lines: string[] = [];
  let line = indent + first;
  let used = displayWidth(line);
  for (const word of words) {
    used += 1 + displayWidth(word);
    if (used <= width) {
      line += ` ${word}`;
    } else {
      lines.push(line);
      line = laterIndent + word;
      used = displayWidth(line);
    }
  }
  return [...lines, line];
}

/** Keeps the end of a long name, which is where two paths or commands differ. */
export function clipStart(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `…${characters.slice(1 - length).join('')}` : text;
}

export interface Cell {
  text: string;
  paint?: Paint;
}

/** Splits the columns after the first into runs that fit beside it. */
function fitColumns([labelWidth = 0, ...widths]: number[], gap: number, width: number): number[][] {
  const runs: number[][] = [];
  let room = 0;
  widths.forEach((own, at) => {
    if (own + gap > room) {
      runs.push([0]);
      room = width - labelWidth;
    }
    runs.at(-1)?.push(at + 1);
    room -= own + gap;
  });
  return runs;
}

/** Lays out rows whose first cell is a label. A table too wide continues below; an empty row is a rule. */
export function matrixLines(rows: Cell[][], style: Style): string[] {
  const widths = columnWidths(rows);
  const runsWith = (spaces: number): number[][] => fitColumns(widths, spaces, style.width);
  const gap = runsWith(1).length < runsWith(2).length ? 1 : 2;
  return runsWith(gap).flatMap((columns, at) => {
    const rule = style.dim('─'.repeat(columns.reduce((sum, column) => sum + widths[column]! + gap, -gap)));
    const cells = rows.map((row) => columns.map((column) => row[column] ?? ''));
    const aligned = tableLines(cells, { gap, isRightAligned: (column) => column > 0 });
    const lines = aligned.map((line, row) => (rows[row]?.length === 0 ? rule : line));
    return at === 0 ? lines : ['', ...lines];
  });
}

export const indent = '    ';

/** A marked line with its explanation below. */
export function entry(mark: Mark, headline: string, explanation: string, style: Style): string[] {
  return [
    ...wrap(`${marks[mark].symbol} ${headline}`, style.width, '  ', indent).map(style.mark[mark]),
    ...(explanation === '' ? [] : wrap(explanation, style.width, indent)),
  ];
}

export function similarLines(subjects: string[], style: Style): string[] {
  return subjects.length === 0 ? [] : wrap(describeSimilar(subjects, 4), style.width, indent).map(style.dim);
}

export function section(title: string, entries: string[][], style: Style): string[] {
  return entries.length === 0 ? [] : [style.bold(title), ...entries.flat()];
}
