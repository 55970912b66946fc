import type { Results } from '@parsec-conformance/results';
import { describeFuzzRun, describeReach, fuzzFindingsTitle, fuzzMarkOf } from '../model/fuzz.js';
import { marks } from '../model/marks.js';
import { code, list, markdownTable, text } from './text.js';

export function fuzzBlocks({ fuzz = [] }: Results): string[] {
  const rows = fuzz.map((run) => [
    text(run.client),
    describeFuzzRun(run),
    `${run.findings.length}&nbsp;${marks[fuzzMarkOf(run)].symbol}`,
  ]);
  const bugs = fuzz.flatMap(({ client, findings, crash }) => [
    ...findings.map(
      (finding) => `${code(client)}: ${text(finding.title)}<br>${text(describeReach(finding))}`,
    ),
    ...(crash === undefined ? [] : [`${code(client)}: ${text(crash)}`]),
  ]);
  return [
    rows.length > 0 ? markdownTable(['Generated cases', 'Ran', 'Findings'], rows) : '',
    list(fuzzFindingsTitle, bugs),
    list(
      'What generated cases could not check',
      fuzz.flatMap(({ client, problems }) => problems.map((problem) => `${code(client)}: ${text(problem)}`)),
    ),
  ];
}
