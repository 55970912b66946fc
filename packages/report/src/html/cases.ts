import type { CaseEntry, Results } from '@parsec-conformance/results';
import { type Content, markup } from '../markup.js';
import { explainArgumentsFor, runArgumentsFor } from '../model/commands.js';
import { allMarks } from '../model/marks.js';
import { matrixOf, totalsOf } from '../model/matrix.js';
import { clientTable } from './client-table.js';
import { chip, type Section, type Templates } from './parts.js';

const book = 'https://parallaxsecond.github.io/parsec-book/parsec_client/';

function bookLink(page: string): Content {
  const [, path, anchor = ''] = /^([\w-]+(?:\/[\w-]+)*)(?:\.md|\.html)?(#[\w-]+)?$/.exec(page) ?? [];
  if (path === undefined) return markup`<span>${page}</span>`;
  const address = `${book}${path.replace(/README$/, 'index')}.html${anchor}`;
  return markup`<a href="${address}" rel="noreferrer">Parsec book: ${path}</a>`;
}

function about({ level, opcodes, rule, book: page }: CaseEntry): Content {
  return markup`<p class="facts">
      <span>${level}</span>
      ${opcodes.length > 0 && markup`<span>${opcodes.length === 1 ? 'opcode' : 'opcodes'} ${opcodes.join(', ')}</span>`}
      ${page && bookLink(page)}
    </p>
    ${rule && markup`<p class="rule" data-searched>${rule}</p>`}`;
}

function select(name: string, label: string, options: [value: string, text: string][]): Content {
  return markup`<div class="field">
    <label for="filter-${name}">${label}</label>
    <select id="filter-${name}" name="${name}">
      ${options.map(([value, text]) => markup`<option value="${value}">${text}</option>`)}
    </select>
  </div>`;
}

function filters({ clients }: Results): Content {
  return markup`<form id="filters" role="search">
    <div class="field wide">
      <label for="filter-q">Search</label>
      <input id="filter-q" name="q" type="search" placeholder="Case, rule, field or message" autocomplete="off">
    </div>
    ${select('show', 'Result', [
      ['', 'Any'],
      ['failing', 'Any failure'],
      ['fail', 'New failure'],
      ['known', 'Known failure'],
      ['stale', 'Stale entry'],
      ['error', 'Error'],
      ['unsupported', 'Unsupported'],
      ['pass', 'Pass'],
      ['differs', 'Clients differ'],
    ])}
    ${select('level', 'Level', [
      ['', 'Any'],
      ['required', 'Required'],
      ['recommended', 'Recommended'],
    ])}
    ${select('client', 'Client', [['', 'All'], ...clients.map(({ id }): [string, string] => [id, id])])}
    <div class="actions">
      <button type="button" id="expand">Open all</button>
      <button type="button" id="clear">Clear</button>
    </div>
  </form>`;
}

export function casesSection(results: Results, templates: Templates): Section | undefined {
  if (results.cases.length === 0) return undefined;
  const matrix = matrixOf(results);
  const groups = matrix.topics.map(({ name, rows, tallies }) => ({
    name,
    note: String(rows.length),
    tallies,
    rows: rows.map(({ entry, results: cells }) => ({
      key: entry.id,
      id: entry.id,
      title: entry.title,
      level: entry.level,
      about: about(entry),
      runArguments: runArgumentsFor({ case: entry.id }, results),
      explainArguments: explainArgumentsFor(entry.id, results),
      results: cells,
    })),
  }));
  const table = { id: 'case-table', label: 'Cases by client', corner: 'Topic', clients: results.clients };
  return {
    id: 'cases',
    title: 'Cases',
    body: markup`${filters(results)}
      <div class="key">
        <ul aria-label="Key to the marks">${allMarks.map((mark) => markup`<li>${chip(mark)}</li>`)}</ul>
        <p id="matches" class="quiet" role="status"></p>
      </div>
      ${clientTable({ ...table, totals: totalsOf(matrix), groups }, templates)}`,
  };
}
