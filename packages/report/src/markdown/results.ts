import type { Results } from '@parsec-conformance/results';
import { plural } from '@parsec-conformance/support';
import { countFates, describeKimCell, kimGridsOf, nameKimCell } from '../model/kim.js';
import { allMarks, marks } from '../model/marks.js';
import { matrixOf, serviceRowsOf, totalsOf } from '../model/matrix.js';
import { factsOf, firstFew, headingOf, listClients } from '../model/names.js';
import { crashesTitle, type Problem, problemsOf, summarise } from '../model/problems.js';
import { type Tally, tally } from '../model/tally.js';
import { fuzzBlocks } from './fuzz.js';
import { similarNote, code, document, list, markdownTable, text } from './text.js';

function tallyCell({ passed, total, mark }: Tally): string {
  const { symbol } = marks[mark];
  if (mark === 'unavailable') return symbol;
  const cell = `${passed}/${total}&nbsp;${symbol}`;
  return ['fail', 'error', 'stale'].includes(mark) ? `<b>${cell}</b>` : cell;
}

function clientMatrices(results: Results): string[] {
  const matrix = matrixOf(results);
  const headings = results.clients.map((client) => text(headingOf(client).join(' ')));
  const row = (label: string, tallies: Tally[]): string[] => [label, ...tallies.map(tallyCell)];
  const topics = matrix.topics.map(({ name, tallies }) => row(text(name), tallies));
  const totals = totalsOf(matrix).map(([label, tallies]) => row(`**${label}**`, tallies));
  const services = serviceRowsOf(results).map((one) => row(text(one.service.id), one.results.map(tally)));
  const key = allMarks.map((mark) => `${marks[mark].symbol} ${marks[mark].label}`).join(', ');
  return [
    topics.length > 0 ? markdownTable(['Topic', ...headings], [...totals, ...topics]) : '',
    services.length > 0 ? markdownTable(['Real service', ...headings], services) : '',
    topics.length + services.length > 0 ? `Cells give passed/total. ${key}.` : '',
  ];
}

/** A row for each grid, since the grids themselves would fill many screens. */
function kimTable({ kimMatrix }: Results): string {
  const rows = kimGridsOf(kimMatrix?.cells ?? []).map(({ title, cells }) => [
    text(title),
    `${cells.filter(({ agrees }) => agrees).length}/${cells.length}`,
    text(countFates(cells)),
  ]);
  return rows.length > 0 ? markdownTable(['Key store (KIM)', 'As predicted', 'Observed'], rows) : '';
}

function problemItem({ subject, clients, message, similar }: Problem): string {
  return `${code(subject)} in ${code(listClients(clients))}: ${text(message)}${similarNote(similar)}`;
}

/** A summary that fits a GitHub step summary, however many failures there are. */
export function renderMarkdown(results: Results): string {
  const { urgent, crashes, causes, unavailable, disagreements } = problemsOf(results);
  return document([
    '## Parsec conformance',
    `**${summarise(results).text}**`,
    factsOf(results).map(text).join(' · '),
    ...clientMatrices(results),
    kimTable(results),
    ...fuzzBlocks(results),
    list(
      crashesTitle,
      crashes.map(({ client, message }) => `${code(client)}: ${text(message)}`),
    ),
    ...urgent.map(({ title, count, problems }) => list(title, problems.map(problemItem), count)),
    list(
      'KIM cells that contradict the prediction',
      disagreements.map((cell) => `${text(nameKimCell(cell))}: ${text(describeKimCell(cell))}`),
    ),
    list(
      'Unavailable',
      unavailable.map(
        ({ names, reason, remedy = '' }) => `${code(listClients(names))}: ${text(reason)} ${text(remedy)}`,
      ),
    ),
    list(
      'Causes of known failures',
      causes.map(({ cause, clients, subjects }) => {
        const examples = firstFew([...subjects.keys()].map(code), 2);
        return `${text(cause)}<br>${code(listClients(clients))}, ${plural(subjects.size, 'case')}: ${examples}`;
      }),
    ),
  ]);
}
