import { existsSync } from 'node:fs';
import { loadSuite } from '@parsec-conformance/cases';
import { formatDifference } from '@parsec-conformance/codec';
import { type CaseResult, failurePinOf, readResults } from '@parsec-conformance/results';
import { explainCase, type Explanation, run } from '@parsec-conformance/runner';
import { escapeControlsInLines, plural, UserError } from '@parsec-conformance/support';
import { stringify } from 'yaml';
import { interruption } from '../../interrupt.js';
import { print, printJson, progress } from '../../output.js';

export interface ExplainFlags {
  client?: string[];
  results?: string;
  suite?: string;
  json?: boolean;
}

const usualResults = 'results/results.json';

async function verdictsFor(
  id: string,
  { client, results: file, suite }: ExplainFlags,
): Promise<CaseResult[]> {
  if (client) {
    const { results } = await run({ clients: client, suite, cases: [id], progress, signal: interruption() });
    const missing = results.clients.find(({ state }) => state === 'unavailable');
    if (missing)
      throw new UserError(`${missing.id} is unavailable. ${missing.reason}`, { remedy: missing.remedy });
    return results.results;
  }
  if (file === undefined && !existsSync(usualResults)) return [];
  progress(`The verdicts are those in ${file ?? usualResults}.`);
  return (await readResults(file ?? usualResults)).results;
}

function describeClient({
  verdict,
  message,
  knownFailure,
  substitutes,
  evidence,
  reproduce,
}: Explanation['clients'][number]): unknown {
  if (verdict === 'pass') return substitutes ? { verdict, substitutes } : verdict;
  if (!evidence) return `${verdict}: ${message}`;
  const { differences, actual, output } = evidence;
  return {
    verdict,
    substitutes,
    pin: failurePinOf({ message, evidence }),
    known_cause: knownFailure,
    differences: differences.map(formatDifference),
    sent: actual.requestHex ?? 'nothing',
    reported: actual.outcome,
    printed: output || undefined,
    reproduce,
  };
}

function render({ id, title, level, rule, book, origin, setup, steps, clients }: Explanation): string {
  const verdicts = Object.fromEntries(clients.map((result) => [result.client, describeClient(result)]));
  const sections = [
    { case: id, title, level, rule, book, file: origin },
    setup,
    ...steps,
    ...(clients.length > 0 ? [verdicts] : []),
  ];
  return escapeControlsInLines(sections.map((section) => stringify(section, { lineWidth: 0 })).join('\n'));
}

export async function explainCommand(pattern: string, flags: ExplainFlags): Promise<void> {
  const { cases } = loadSuite(flags.suite, [pattern]);
  const testCase = cases.length === 1 ? cases[0] : cases.find(({ id }) => id === pattern);
  if (!testCase) {
    throw new UserError(`"${pattern}" selects ${plural(cases.length, 'case')}.`, {
      remedy: `Name one, such as ${cases[0]?.id}; list --case shows them all.`,
    });
  }
  const explanation = explainCase(testCase, await verdictsFor(testCase.id, flags), flags.suite);
  if (flags.json) printJson(explanation);
  else print(render(explanation));
}
