import { join } from 'node:path';
import { formatTestFile, generateTestFiles } from '@parsec-conformance/cases';
import { escapeControls, fileMode, plural, writeFileAtomically } from '@parsec-conformance/support';
import { print, printJson } from '../../output.js';

export interface GenerateFlags {
  out?: string;
  case?: string[];
  uid: number;
  json?: boolean;
}

export function generate(sources: string[], { out, case: patterns, uid, json }: GenerateFlags): void {
  const files = generateTestFiles(sources, { patterns, uid });
  const tests = files.map(({ test }) => test);
  if (out !== undefined) {
    // All are formatted first, so that one that is too large leaves nothing half written.
    const formatted = files.map(({ test, mode }) => ({
      path: join(out, `${test.name}.test.yaml`),
      text: formatTestFile(test),
      mode,
    }));
    for (const { path, text, mode } of formatted)
      writeFileAtomically(path, text, mode & (fileMode(path) ?? mode));
  }
  if (json) printJson({ formatVersion: 1, uid, tests });
  else print(escapeControls(`Wrote ${plural(tests.length, 'test file')} to ${out}`));
}
