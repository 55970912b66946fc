import type { FuzzRun, Results } from '@parsec-conformance/results';
import { escapeControls, plural } from '@parsec-conformance/support';
import { describeFuzzRun, describeReach } from '../model/fuzz.js';
import { crashesTitle } from '../model/problems.js';
import { entry, indent, section, type Style, wrap } from './layout.js';

function runEntries({ known, findings, crash, problems }: FuzzRun, style: Style): string[][] {
  return [
    ...known.map(({ cause, failures }) => entry('known', cause, plural(failures, 'known failure'), style)),
    ...problems.map((problem) => entry('error', problem, '', style)),
    ...findings.map((finding) => [
      ...entry('fail', finding.title, finding.cases[0]?.message ?? '', style),
      ...wrap(
        `${describeReach(finding)}: ${finding.cases.map(({ id }) => id).join(', ')}`,
        style.width,
        indent,
      ).map(style.dim),
    ]),
    ...(crash === undefined ? [] : [entry('fail', crashesTitle, crash, style)]),
  ];
}

export function fuzzSections({ fuzz = [] }: Results, style: Style): string[][] {
  return fuzz.map((run) =>
    section(`${escapeControls(run.client)}: ${describeFuzzRun(run)}`, [[], ...runEntries(run, style)], style),
  );
}
