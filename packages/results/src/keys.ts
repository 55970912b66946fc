import type { KimCell } from './schema.js';

/** A map key for several names, which may hold any character. */
export function compositeKey(...names: (string | undefined)[]): string {
  return JSON.stringify(names);
}

export function kimCellKey(cell: KimCell): string {
  return compositeKey(cell.manager, cell.provider, cell.scenario, cell.writer, cell.reader);
}
