import { compareClients, keyOf, type KimCell } from 'parsec-conformance/results';
import { distinct, groupBy } from './group.js';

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

const titleOf = (cell: KimCell): string => `${cell.manager}, ${cell.provider}, ${cell.scenario}`;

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
    return { title: titleOf(members[0]), readers, rows };
  });
}

export function nameKimCell(cell: KimCell): string {
  return `${cell.writer} to ${cell.reader} (${titleOf(cell)})`;
}

export function describeKimCell({ predicted, observed, detail }: KimCell): string {
  return `predicted ${predicted}, observed ${observed}${detail ? `: ${detail}` : ''}`;
}
