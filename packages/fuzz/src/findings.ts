// Groups new bugs by their likely cause, and writes their case files.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { failurePinOf, type FuzzFinding } from '@parsec-conformance/results';
import { distinct, groupBy, writeFileAtomically } from '@parsec-conformance/support';
import { causeKeyOf } from './triage/diagnose.js';
import type { NewBug } from './triage/triage.js';

export function findingsOf(bugs: readonly NewBug[]): FuzzFinding[] {
  return [...groupBy(bugs, causeKeyOf).values()].map((group) => ({
    title: group[0].title,
    operations: distinct(group.flatMap(({ operations }) => operations)),
    failures: group.reduce((sum, { failures }) => sum + failures, 0),
    cases: group.map(({ id, yaml, attempt }) => ({
      id,
      pin: failurePinOf(attempt),
      message: attempt.message ?? '',
      evidence: attempt.evidence,
      source: yaml,
    })),
  }));
}

/**
 * Writes a case file for each finding, and a suite file that names them. Returns the path of that, if there is one.
 * The case files of earlier runs stay, since another seed may not find them again.
 */
export function writeFindings(folder: string, findings: readonly FuzzFinding[]): string | undefined {
  const suite = join(folder, 'findings.yaml');
  const sources = findings.map(({ cases }) => {
    const source = `findings/${cases[0]?.id.split('/').slice(1).join('-')}.yaml`;
    writeFileAtomically(join(folder, source), cases.map((one) => one.source).join('---\n'));
    return source;
  });
  if (sources.length === 0) {
    rmSync(suite, { force: true });
    return undefined;
  }
  writeFileAtomically(suite, `sources:\n${sources.map((source) => `  - ${source}\n`).join('')}`);
  return suite;
}
