import { type CaseResult, type ClientEntry, resultStatusOf } from '@parsec-conformance/results';
import { shellWord } from '@parsec-conformance/support';
import { attributes, type Content, markup } from '../markup.js';
import { labelOf } from '../model/explanation.js';
import { marks } from '../model/marks.js';
import { headingOf } from '../model/names.js';
import { describeTally, type Tally } from '../model/tally.js';
import { outcomeView } from './outcome.js';
import { scrolling, symbol, type Templates } from './parts.js';

export interface Row {
  /** Names the row in the page's address. */
  key: string;
  title: string;
  id: string;
  level?: string;
  /** What the dialog says of the row, whichever client is chosen. */
  about: Content;
  /** The arguments of `run` and of `explain` that select the row. */
  runArguments: string;
  explainArguments?: string;
  results: (Omit<CaseResult, 'case'> | undefined)[];
}

export interface Group {
  name: string;
  note: string;
  tallies: Tally[];
  rows: Row[];
}

export interface ClientTable {
  id: string;
  label: string;
  corner: string;
  clients: ClientEntry[];
  totals: [string, Tally[]][];
  groups: Group[];
}

function heading(client: ClientEntry): Content {
  const [kind, version] = headingOf(client);
  const data = attributes({ 'data-column': client.id, 'data-word': shellWord(client.id), title: client.id });
  return markup`<th scope="col"${data}><span class="kind">${kind}</span> <span class="version">${version}</span></th>`;
}

function bar({ counts, total }: Tally): Content {
  let start = 0;
  const segments = Object.entries(counts).map(([status, count]) => {
    start += count;
    return count > 0 && markup`<rect class="${status}" x="${start - count}" width="${count}" height="1"/>`;
  });
  return markup`<svg class="bar" viewBox="0 0 ${total} 1" preserveAspectRatio="none" aria-hidden="true">${segments}</svg>`;
}

const unavailableCell = markup`<td class="absent">n/a</td>`;

function tallyCell(tally: Tally): Content {
  if (tally.total === 0) return unavailableCell;
  const description = describeTally(tally);
  return markup`<td class="tally" title="${description}">
    ${symbol(tally.mark)}
    <span class="count" aria-hidden="true">${tally.passed}<span class="quiet">/${tally.total}</span></span>
    <span class="unseen">${description}</span>
    ${bar(tally)}
  </td>`;
}

function resultCell(result: Row['results'][number], templates: Templates): Content {
  if (!result) return unavailableCell;
  const status = resultStatusOf(result);
  const { verdict, message, knownFailure, listed, substitutes, evidence } = result;
  const outcome = templates.idFor([verdict, message, knownFailure, listed, substitutes, evidence], () =>
    outcomeView(result),
  );
  return markup`<td><button class="symbol ${status}" data-outcome="${outcome}" aria-label="${labelOf(result)}">${marks[status].symbol}</button></td>`;
}

function memberRow(row: Row, templates: Templates): Content {
  const data = attributes({
    'data-row': row.key,
    'data-level': row.level,
    'data-run': row.runArguments,
    'data-explain': row.explainArguments,
  });
  return markup`<tr${data} hidden>
    <th scope="row">
      <span class="title">${row.title || row.id}</span> <span class="id">${row.id}</span>
      ${row.level === 'recommended' && markup` <span class="tag">recommended</span>`}
      <template>${row.about}</template>
    </th>
    ${row.results.map((result) => resultCell(result, templates))}
  </tr>`;
}

function groupBody({ name, note, tallies, rows }: Group, templates: Templates): Content {
  return markup`<tbody data-group="${name}">
    <tr class="group">
      <th scope="row"><button aria-expanded="false">${name} <span class="note">${note}</span></button></th>
      ${tallies.map(tallyCell)}
    </tr>
    ${rows.map((row) => memberRow(row, templates))}
  </tbody>`;
}

/** Clients across; groups down, each opening to its rows. */
export function clientTable(table: ClientTable, templates: Templates): Content {
  const totals = table.totals.map(
    ([label, tallies]) => markup`<tr><th scope="row">${label}</th>${tallies.map(tallyCell)}</tr>`,
  );
  return scrolling(
    table.label,
    markup`<table class="grid clients" id="${table.id}">
      <thead><tr><th scope="col">${table.corner}</th>${table.clients.map(heading)}</tr></thead>
      ${totals.length > 0 && markup`<tbody class="totals">${totals}</tbody>`}
      ${table.groups.map((group) => groupBody(group, templates))}
    </table>`,
  );
}
