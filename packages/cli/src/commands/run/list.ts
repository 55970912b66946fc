import { loadSuite } from '@parsec-conformance/cases';
import { caseEntryOf } from '@parsec-conformance/runner';
import { escapeControls, plural } from '@parsec-conformance/support';
import { print, printJson, progress } from '../../output.js';

export interface ListFlags {
  suite?: string;
  case?: string[];
  json?: boolean;
}

export function listCommand(flags: ListFlags): void {
  const { cases } = loadSuite(flags.suite, flags.case);
  if (flags.json) return printJson({ cases: cases.map(caseEntryOf) });
  const width = cases.reduce((widest, { id }) => Math.max(widest, id.length), 0);
  print(
    cases
      .map(({ id, level, title }) => `${id.padEnd(width)}  ${level.padEnd(11)}  ${escapeControls(title)}`)
      .join('\n'),
  );
  progress(
    `${plural(cases.length, 'case')}, ${cases.filter(({ level }) => level === 'required').length} required.`,
  );
}
