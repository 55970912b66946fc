import type { KimCell } from '@parsec-conformance/results';
import { type Content, markup } from '../markup.js';
import {
  countFates,
  describeKimCell,
  type KimGrid,
  kimMarkOf,
  nameKimCell,
  shortFate,
  shortFateNote,
} from '../model/kim.js';
import { cellLink, chip, scrolling, type Section, symbol, type Templates } from './parts.js';

const rowName = ({ title, down }: KimGrid, label: string): string =>
  `${title}: ${down === 'Writer' ? `written by ${label}` : label}`;

function outcome(cell: KimCell): Content {
  const { baseline } = cell;
  const [agreeing, disagreeing, expected, observed] =
    baseline === undefined
      ? ['as predicted', 'not as predicted', 'Predicted by kim check', 'Observed with the real release']
      : [
          `no worse than under ${baseline}`,
          `worse than under ${baseline}`,
          `Recorded under ${baseline}`,
          'Observed with the build',
        ];
  return markup`<p class="verdict">
      ${cell.agrees ? chip('pass', agreeing) : chip('fail', disagreeing)}
      <span class="quiet">The store was written by ${cell.writer}.</span>
    </p>
    <div class="sides">
      <div><h3>${expected}</h3><pre>${cell.predicted}</pre></div>
      <div><h3>${observed}</h3><pre>${cell.observed}</pre></div>
    </div>
    ${cell.detail && markup`<p class="message">${cell.detail}</p>`}`;
}

function gridCell(cell: KimCell | undefined, templates: Templates): Content {
  if (!cell) return markup`<td class="absent"><span class="unseen">not run</span></td>`;
  const { writer, baseline, agrees, predicted, observed, detail } = cell;
  const id = templates.idFor([writer, baseline, agrees, predicted, observed, detail], () => outcome(cell));
  const label = `${shortFate(cell)}, ${agrees ? 'as' : 'not as'} predicted`;
  return markup`<td>
    <button class="fate" data-outcome="${id}" aria-label="${label}">${symbol(kimMarkOf(cell))}${shortFate(cell)}</button>
  </td>`;
}

function gridView(grid: KimGrid, isFirst: boolean, templates: Templates): Content {
  const { title, down, readers, rows, cells } = grid;
  const body = rows.map(
    (row) => markup`<tr data-row="${rowName(grid, row.label)}">
      <th scope="row">${row.label}</th>
      ${row.cells.map((cell) => gridCell(cell, templates))}
    </tr>`,
  );
  const headings = readers.map((reader) => markup`<th scope="col" data-column="${reader}">${reader}</th>`);
  const table = markup`<table class="grid fates">
    <thead><tr><th scope="col">${down} ↓ Reader →</th>${headings}</tr></thead>
    <tbody>${body}</tbody>
  </table>`;
  const wrong = cells.filter(({ agrees }) => !agrees).length;
  return markup`<details class="store"${(isFirst || wrong > 0) && markup` open`}>
    <summary>
      <strong>${title}</strong> <span class="quiet">${countFates(cells)}</span>
      ${wrong > 0 && markup` ${chip('fail', `${wrong} not as predicted`)}`}
    </summary>
    ${scrolling(title, table)}
  </details>`;
}

/** A link to each cell that contradicts its prediction. */
export function kimDisagreements(grids: KimGrid[]): Content[] {
  return grids.flatMap((grid) =>
    grid.rows.flatMap(({ label, cells }) =>
      cells.flatMap((cell) =>
        cell?.agrees === false
          ? [
              markup`${cellLink(rowName(grid, label), cell.reader, nameKimCell(cell))}<p>${describeKimCell(cell)}</p>`,
            ]
          : [],
      ),
    ),
  );
}

export function kimSection(grids: KimGrid[], templates: Templates): Section | undefined {
  if (grids.length === 0) return undefined;
  return {
    id: 'key-stores',
    title: 'Key stores',
    introduction:
      'What happens to the keys that one service release wrote when another starts on its store (KIM).',
    body: markup`<div class="key"><ul aria-label="Key to the key store marks">
        <li>${chip('pass', 'the keys load, as predicted')}</li>
        <li>${chip('known', 'another fate, as predicted')}</li>
        <li>${chip('fail', 'not as predicted')}</li>
        <li>${shortFateNote}</li>
      </ul></div>
      ${grids.map((grid, at) => gridView(grid, at === 0, templates))}`,
  };
}
