import type { KimCell, Results } from 'parsec-conformance/results';
import { type Content, markup } from '../markup.js';
import { type KimGrid, kimGridsOf, kimMarkOf, kimRowName } from '../model/kim.js';
import { chip, scrolling, type Section, symbol, type Templates } from './parts.js';

function outcome(cell: KimCell): Content {
  return markup`<p class="verdict">${cell.agrees ? chip('pass', 'as predicted') : chip('fail', 'not as predicted')}</p>
    <div class="sides">
      <div><h3>Predicted by kim check</h3><pre>${cell.predicted}</pre></div>
      <div><h3>Observed with the real release</h3><pre>${cell.observed}</pre></div>
    </div>
    ${cell.detail && markup`<p class="message">${cell.detail}</p>`}`;
}

function gridCell(cell: KimCell | undefined, templates: Templates): Content {
  if (!cell) return markup`<td class="absent"><span class="unseen">not run</span></td>`;
  const id = templates.idFor(['kim', cell.agrees, cell.predicted, cell.observed, cell.detail], () =>
    outcome(cell),
  );
  return markup`<td><button class="fate" data-outcome="${id}">
    ${symbol(kimMarkOf(cell))} ${cell.observed}${!cell.agrees && markup`<span class="unseen">, not as predicted</span>`}
  </button></td>`;
}

function grid({ title, readers, rows }: KimGrid, templates: Templates): Content {
  const body = rows.map(({ writer, cells }) => {
    const name = kimRowName(title, writer);
    return markup`<tr data-row="${name}" data-title="${name}">
      <th scope="row">${writer}</th>
      ${cells.map((cell) => gridCell(cell, templates))}
    </tr>`;
  });
  const headings = readers.map((reader) => markup`<th scope="col" data-column="${reader}">${reader}</th>`);
  const table = markup`<table class="grid">
    <thead><tr><th scope="col">Writer ↓ Reader →</th>${headings}</tr></thead>
    <tbody>${body}</tbody>
  </table>`;
  return markup`<h3>${title}</h3>${scrolling(title, table)}`;
}

export function kimSection({ kimMatrix }: Results, templates: Templates): Section | undefined {
  const grids = kimGridsOf(kimMatrix?.cells ?? []);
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
      </ul></div>
      ${grids.map((one) => grid(one, templates))}`,
  };
}
