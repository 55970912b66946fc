import {
  allResultsOf,
  type AnyResult,
  type ClientEntry,
  type FuzzRun,
  type KimCell,
  type Results,
  resultStatusOf,
} from '@parsec-conformance/results';
import { groupBy } from '@parsec-conformance/support';
import { attributes, type Content, markup } from './markup.js';
import { reproduceCommand } from './model/commands.js';
import { explanationOf, labelOf } from './model/explanation.js';
import { fuzzCommandOf } from './model/fuzz.js';
import { describeKimCell, nameKimCell } from './model/kim.js';
import { subjectOf } from './model/subject.js';

interface JunitDetail {
  element: 'failure' | 'error' | 'skipped';
  type: string;
  message: string;
  details?: string[];
}

interface TestCase {
  classname: string;
  name: string;
  detail: JunitDetail | undefined;
}

function detailOf(result: AnyResult, results: Results): JunitDetail | undefined {
  const status = resultStatusOf(result);
  if (status === 'pass') return undefined;
  const message = explanationOf(result);
  const differences = result.evidence?.differences ?? [];
  const details = [
    message,
    ...differences.map(({ path, expected, actual }) => `${path}: expected ${expected}, got ${actual}`),
    result.evidence?.output ?? '',
    `Reproduce it: ${reproduceCommand(result, results)}`,
  ];
  switch (status) {
    case 'unsupported':
      return { element: 'skipped', type: 'unsupported', message: `Unsupported${message && `: ${message}`}` };
    // As other tools report an expected failure, so that the file is red only when the run is.
    case 'known':
      return {
        element: 'skipped',
        type: 'known-failure',
        message: `Known failure: ${result.knownFailure}`,
        details,
      };
    case 'stale':
      return { element: 'failure', type: 'stale-entry', message, details };
    case 'fail':
      return { element: 'failure', type: labelOf(result).replace(' ', '-'), message, details };
    case 'error':
      return { element: 'error', type: 'error', message, details };
  }
}

function unavailableCase(name: string, { reason = '', remedy = '' }: ClientEntry): TestCase {
  const detail: JunitDetail = {
    element: 'error',
    type: 'unavailable',
    message: reason,
    details: [reason, remedy],
  };
  return { classname: name, name: 'is available', detail };
}

function crashCases({ id, crash }: ClientEntry): TestCase[] {
  if (!crash) return [];
  const { message, output = '' } = crash;
  const detail: JunitDetail = { element: 'failure', type: 'crash', message, details: [message, output] };
  return [{ classname: id, name: 'does not crash outside a call', detail }];
}

function kimCase(cell: KimCell): TestCase {
  const detail: JunitDetail = {
    element: 'failure',
    type: 'not-as-predicted',
    message: describeKimCell(cell),
  };
  return { classname: 'kim', name: nameKimCell(cell), detail: cell.agrees ? undefined : detail };
}

function fuzzCases(run: FuzzRun): TestCase[] {
  const classname = `${run.client}.fuzz`;
  const reproduce = `Reproduce it: ${fuzzCommandOf(run)}`;
  const caseWith = (name: string, detail: JunitDetail | undefined): TestCase => ({ classname, name, detail });
  const [problem] = run.problems;
  return [
    caseWith(
      'generated cases run',
      problem === undefined
        ? undefined
        : { element: 'error', type: 'error', message: problem, details: [...run.problems, reproduce] },
    ),
    ...(run.crash === undefined
      ? []
      : [
          caseWith('does not crash outside a call', {
            element: 'failure',
            type: 'crash',
            message: run.crash,
          }),
        ]),
    ...run.findings.flatMap(({ cases }) =>
      cases.map(({ id, message, source }) =>
        caseWith(id, { element: 'failure', type: 'finding', message, details: [message, source, reproduce] }),
      ),
    ),
  ];
}

function suitesOf(results: Results): [name: string, TestCase[]][] {
  const topics = new Map(results.cases.map(({ id, topic }) => [id, topic]));
  const byClient = groupBy(allResultsOf(results), ({ client }) => client);
  const resultCase = (result: AnyResult): TestCase => ({
    // Viewers split a class name at its last dot into a package and a class.
    classname: `${result.client}.${result.service === undefined ? topics.get(result.case) : 'services'}`,
    name: subjectOf(result),
    detail: detailOf(result, results),
  });
  const services = results.serviceMatrix?.services.filter(({ state }) => state === 'unavailable') ?? [];
  return [
    ...results.clients.map((client): [string, TestCase[]] => [
      client.id,
      client.state === 'ran'
        ? [...(byClient.get(client.id) ?? []).map(resultCase), ...crashCases(client)]
        : [unavailableCase(client.id, client)],
    ]),
    ['services', services.map((service) => unavailableCase(`service ${service.id}`, service))],
    ['fuzz', results.fuzz?.flatMap(fuzzCases) ?? []],
    ['kim', results.kimMatrix?.cells.map(kimCase) ?? []],
  ];
}

function count(cases: TestCase[], element: JunitDetail['element']): number {
  return cases.filter(({ detail }) => detail?.element === element).length;
}

/** Without `skipped`, which the schema of Jenkins's xUnit plugin allows on a suite but not on the root. */
function totals(cases: TestCase[]): Content {
  return attributes({
    tests: cases.length,
    failures: count(cases, 'failure'),
    errors: count(cases, 'error'),
  });
}

function caseElement({ classname, name, detail }: TestCase): Content {
  const names = attributes({ classname, name });
  if (!detail) return markup`${'\n    '}<testcase${names}/>`;
  const { element, type, message, details = [] } = detail;
  const text = [...new Set(details)].filter(Boolean).join('\n');
  return markup`${'\n    '}<testcase${names}><${element}${attributes({ type, message })}>${text}</${element}></testcase>`;
}

/** One test suite for each client. */
export function renderJunit(results: Results): string {
  const suites = suitesOf(results).filter(([, cases]) => cases.length > 0);
  const timestamp = /^[\d-]{10}T[\d:]{8}/.exec(results.startedAt)?.[0];
  const elements = suites.map(
    ([name, cases]) =>
      markup`${'\n  '}<testsuite${attributes({ name, timestamp })}${totals(cases)}${attributes({ skipped: count(cases, 'skipped') })}>${cases.map(caseElement)}${'\n  '}</testsuite>`,
  );
  const root = markup`<testsuites name="parsec-conformance"${totals(suites.flatMap(([, cases]) => cases))}>${elements}${'\n'}</testsuites>`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root.source}\n`;
}
