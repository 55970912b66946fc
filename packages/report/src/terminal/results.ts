import type { Results } from '@parsec-conformance/results';
import { distinct, escapeControls, groupBy, joinBlocks, plural } from '@parsec-conformance/support';
import { describeSubstitutes } from '../model/explanation.js';
import { describeKimCell, nameKimCell } from '../model/kim.js';
import type { Mark } from '../model/marks.js';
import { firstFew, listClients } from '../model/names.js';
import {
  type Cause,
  crashesTitle,
  type Problem,
  type Problems,
  problemsOf,
  summarise,
} from '../model/problems.js';
import {
  similarLines,
  entry,
  indent,
  section,
  type Style,
  styleFor,
  type TerminalOptions,
  wrap,
} from './layout.js';
import { fuzzSections } from './fuzz.js';
import { clientMatrices, kimMatrices } from './matrices.js';

const explainHint = 'To see a case in full: parsec-conformance explain CASE --client ID';

function causeEntry({ cause, clients, subjects }: Cause, style: Style): string[] {
  return entry('known', cause, `${listClients(clients)}: ${firstFew([...subjects.keys()], 2)}`, style);
}

function problemEntry(mark: Mark, { subject, clients, message, similar }: Problem, style: Style): string[] {
  return [
    ...entry(mark, `${subject} [${listClients(clients)}]`, message, style),
    ...similarLines(similar, style),
  ];
}

function unavailableEntry(
  { names, reason, remedy }: Problems['unavailable'][number],
  style: Style,
): string[] {
  return [
    ...wrap(listClients(names), style.width, '  ').map(style.mark.known),
    ...reason.split('\n').flatMap((line) => wrap(line, style.width, indent)),
    // Not wrapped, since it may be a command to paste.
    ...(remedy?.split('\n').map((line) => indent + escapeControls(line)) ?? []),
  ];
}

/** One line for each client. The page has each case's substitute. */
function substituteLines({ results }: Results, style: Style): string[] {
  const substituted = results.filter(({ substitutes, verdict }) => substitutes && verdict !== 'unsupported');
  return [...groupBy(substituted, ({ client }) => client)].flatMap(([client, group]) => {
    const [only, ...others] = distinct(group.map(describeSubstitutes));
    const lacking = distinct(group.flatMap(({ substitutes = {} }) => Object.keys(substitutes)));
    const what = others.length === 0 ? only : `Ran on other operations in place of ${firstFew(lacking, 4)}.`;
    return wrap(`${client}, ${plural(group.length, 'case')}: ${what}`, style.width, '').map(style.dim);
  });
}

/** The matrices and the failures. What needs action comes last, where a terminal leaves it in view. */
export function renderTerminal(results: Results, options: TerminalOptions = {}): string {
  const style = styleFor(options);
  const { urgent, crashes, causes, unavailable, disagreements } = problemsOf(results);
  const { state, text, needsAction } = summarise(results);
  const shard = results.shard ? `Shard ${results.shard.index}/${results.shard.count}: ` : '';
  const paint = style.mark[needsAction ? 'fail' : state === 'fine' ? 'pass' : 'known'];
  return joinBlocks([
    ...clientMatrices(results, style),
    ...kimMatrices(results, style),
    section(
      `Known failures (${plural(causes.length, 'cause')})`,
      causes.map((cause) => causeEntry(cause, style)),
      style,
    ),
    section(
      'Unavailable',
      unavailable.map((group) => unavailableEntry(group, style)),
      style,
    ),
    ...urgent.map(({ mark, title, problems }) =>
      section(
        title,
        problems.map((one) => problemEntry(mark, one, style)),
        style,
      ),
    ),
    section(
      crashesTitle,
      crashes.map(({ client, message }) => entry('fail', client, message, style)),
      style,
    ),
    section(
      'KIM cells that contradict the prediction',
      disagreements.map((cell) => entry('fail', nameKimCell(cell), describeKimCell(cell), style)),
      style,
    ),
    ...fuzzSections(results, style),
    substituteLines(results, style),
    results.results.some(({ verdict }) => verdict === 'fail') ? [style.dim(explainHint)] : [],
    wrap(shard + text, style.width, '').map(paint),
  ]);
}
