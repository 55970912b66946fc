import { inReleaseOrder, compositeKey, type KimCell } from '@parsec-conformance/results';
import { distinct, groupBy } from '@parsec-conformance/support';
import type { Mark } from './marks.js';

/** Reader releases across. Down go the writer releases of one scenario, or several scenarios. */
export interface KimGrid {
  title: string;
  down: 'Writer' | 'Scenario';
  readers: string[];
  rows: { label: string; cells: (KimCell | undefined)[] }[];
  cells: KimCell[];
}

function gridOf(title: string, down: KimGrid['down'], cells: KimCell[]): KimGrid {
  const readers = inReleaseOrder(distinct(cells.map((cell) => cell.reader)));
  const byRow = groupBy(cells, (cell) => (down === 'Writer' ? cell.writer : cell.scenario));
  const labels = down === 'Writer' ? inReleaseOrder([...byRow.keys()]) : [...byRow.keys()];
  const rows = labels.map((label) => ({
    label,
    cells: readers.map((reader) => byRow.get(label)?.find((cell) => cell.reader === reader)),
  }));
  return { title, down, readers, rows, cells };
}

const hasOneWriterEach = (cells: KimCell[]): boolean =>
  distinct(cells.map(({ reader }) => reader)).length === cells.length;

/** A grid for each scenario, but the many that need only one row share a grid. */
export function kimGridsOf(cells: KimCell[]): KimGrid[] {
  return [...groupBy(cells, (cell) => compositeKey(cell.manager, cell.provider)).values()].flatMap(
    (members) => {
      const store = `${members[0].manager}, ${members[0].provider}`;
      const scenarios = [...groupBy(members, (cell) => cell.scenario).values()];
      const short = scenarios.filter(hasOneWriterEach);
      const folded = short.length > 1 ? short : [];
      return [
        ...scenarios
          .filter((one) => !folded.includes(one))
          .map((one) => gridOf(`${store}, ${one[0].scenario}`, 'Writer', one)),
        ...(folded.length > 0 ? [gridOf(`${store}, by scenario`, 'Scenario', folded.flat())] : []),
      ];
    },
  );
}

export function nameKimCell({ writer, reader, manager, provider, scenario }: KimCell): string {
  return `${writer} to ${reader} (${manager}, ${provider}, ${scenario})`;
}

export function describeKimCell({ predicted, baseline, observed, detail }: KimCell): string {
  const source = baseline === undefined ? 'predicted' : `recorded under ${baseline}`;
  return `${source} "${predicted}", observed "${observed}"${detail ? `: ${detail}` : ''}`;
}

export const shortFateNote = '* marks a cell with more to it, such as a key with another fate.';

/** "loads; rsa-sign deleted" is "loads*". */
export function shortFate({ observed }: KimCell): string {
  const [first = ''] = /^[^;]{0,16}/u.exec(observed) ?? [];
  return first === observed ? first : `${first}*`;
}

/** Such as "70 loads, 11 deleted". */
export function countFates(cells: KimCell[]): string {
  return [...groupBy(cells, shortFate)].map(([fate, some]) => `${some.length} ${fate}`).join(', ');
}

/** A loss that was predicted is like a known failure: bad for the keys, but no surprise. */
export function kimMarkOf({ agrees, observed }: KimCell): Mark {
  if (!agrees) return 'fail';
  return observed === 'loads' ? 'pass' : 'known';
}
