import { compareClients, keyOf, type KimCell } from 'parsec-conformance/results';
import { distinct, groupBy } from './group.js';
import type { Mark } from './marks.js';

/** Writer releases down, reader releases across. */
export interface KimGrid {
  title: string;
  readers: string[];
  rows: { writer: string; cells: (KimCell | undefined)[] }[];
}

function inReleaseOrder(releases: string[]): string[] {
  return distinct(releases)
    .map((version) => ({ id: version, version, state: 'ran' as const }))
    .sort(compareClients)
    .map(({ id }) => id);
}

export const kimGridTitle = (cell: KimCell): string => `${cell.manager}, ${cell.provider}, ${cell.scenario}`;

export function kimGridsOf(cells: KimCell[]): KimGrid[] {
  const groups = groupBy(cells, (cell) => keyOf(cell.manager, cell.provider, cell.scenario));
  return [...groups.values()].map((members) => {
    const readers = inReleaseOrder(members.map((cell) => cell.reader));
    const rows = inReleaseOrder(members.map((cell) => cell.writer)).map((writer) => ({
      writer,
      cells: readers.map((reader) =>
        members.find((cell) => cell.writer === writer && cell.reader === reader),
      ),
    }));
    return { title: kimGridTitle(members[0]), readers, rows };
  });
}

export function nameKimCell(cell: KimCell): string {
  return `${cell.writer} to ${cell.reader} (${kimGridTitle(cell)})`;
}

export function describeKimCell({ predicted, observed, detail }: KimCell): string {
  return `predicted ${predicted}, observed ${observed}${detail ? `: ${detail}` : ''}`;
}

export function kimRowName(gridTitle: string, writer: string): string {
  return `Store written by ${writer} (${gridTitle})`;
}

/** A loss that was predicted is like a known failure: bad for the keys, but no surprise. */
export function kimMarkOf({ agrees, observed }: KimCell): Mark {
  if (!agrees) return 'fail';
  return observed === 'loads' ? 'pass' : 'known';
}
