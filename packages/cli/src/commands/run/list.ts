import { loadSuite } from '@parsec-conformance/cases';
import { caseEntryOf } from '@parsec-conformance/runner';
import { plural, tableLines } from '@parsec-conformance/support';
import { print, printJson, progress } from '../../output.js';

export interface ListFlags {
  suite?: string;
  case?: string[];
  json?: boolean;
}

export function listCommand(flags: ListFlags): void {
  const { cases } = loadSuite(flags.suite, flags.case);
  if (flags.json) return printJson({ cases: cases.map(caseEntryOf) });
  print(tableLines(cases.map(({ id, level, title }) => [id, level, title])).join('\n'));
  progress(
    `${plural(cases.length, 'case')}, ${cases.filter(({ level }) => level === 'required').length} required.`,
  );
}
