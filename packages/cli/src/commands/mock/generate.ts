import { join } from 'node:path';
import { formatTestFile, generateTests } from '@parsec-conformance/cases';
import { escapeControls, plural, writeFileAtomically } from '@parsec-conformance/support';
import { print, printJson } from '../../output.js';

export interface GenerateOptions {
  out?: string;
  case?: string[];
  uid: number;
  json?: boolean;
}

export function generate(sources: string[], { out, case: patterns, uid, json }: GenerateOptions): void {
  const tests = generateTests(sources, { patterns, uid });
  if (out !== undefined) {
    for (const test of tests) writeFileAtomically(join(out, `${test.name}.test.yaml`), formatTestFile(test));
  }
  if (json) printJson({ formatVersion: 1, uid, tests });
  else print(escapeControls(`Wrote ${plural(tests.length, 'test file')} to ${out}`));
}
