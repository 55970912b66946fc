// By hand, because the `table` package takes 0.3 s and cli-table3 1 s for 2,000 rows, and a store can have 100,000.
import stringWidth from 'fast-string-width';
import { escapeControls } from './display.js';

/** A cell's text is escaped, then measured, then painted. */
export type TableCell = string | { text: string; paint?: (text: string) => string };

export interface TableLayout {
  /** Spaces between columns; 2 by default. */
  gap?: number;
  isRightAligned?: (column: number) => boolean;
  /** A cell wider than this overflows, so that one very long name does not widen every row. */
  widestColumn?: number;
}

/** In terminal columns. Nearly all text is ASCII with our own symbols, which needs no look-up. */
export function displayWidth(text: string): number {
  return /^[ -~✓○–△✗…]*$/.test(text) ? text.length : stringWidth(text);
}

function textOf(cell: TableCell | undefined = ''): string {
  return escapeControls(typeof cell === 'string' ? cell : cell.text);
}

export function columnWidths(rows: readonly (readonly TableCell[])[], widestColumn = Infinity): number[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => {
      const width = displayWidth(textOf(cell));
      widths[column] = Math.max(widths[column] ?? 0, width > widestColumn ? 0 : width);
    });
  }
  return widths;
}

/** One line for each row, with its cells aligned in columns. */
export function tableLines(rows: readonly (readonly TableCell[])[], layout: TableLayout = {}): string[] {
  const { gap = 2, isRightAligned, widestColumn } = layout;
  const widths = columnWidths(rows, widestColumn);
  const pad = (cell: TableCell, column: number): string => {
    const text = textOf(cell);
    const painted = typeof cell === 'string' || text === '' ? text : (cell.paint?.(text) ?? text);
    const padding = ' '.repeat(Math.max(0, (widths[column] ?? 0) - displayWidth(text)));
    return isRightAligned?.(column) ? padding + painted : painted + padding;
  };
  return rows.map((row) => row.map(pad).join(' '.repeat(gap)).trimEnd());
}
