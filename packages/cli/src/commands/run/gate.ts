import { type Gate, gate } from 'parsec-conformance/runner';
import { escapeControls, shellWord } from 'parsec-conformance/support';
import type { Runtime } from 'parsec-conformance/targets';
import { interruption } from '../../interrupt.js';
import { print, printJson, progress } from '../../output.js';
import { printResults, writeReports } from '../report/write-reports.js';
import { exitCodeOf } from './conclude.js';

export interface GateFlags {
  client: string;
  knownFailures?: string;
  baseline?: string;
  level: 'required' | 'recommended';
  update?: boolean;
  suite?: string;
  runtime: Runtime;
  out: string;
  json?: boolean;
}

const headings = ['The gate passes.', 'The gate fails.', 'The gate could not be checked.'];

function printDecision(outcome: Gate): void {
  const lines = [
    ...outcome.regressions.map(
      (change) => `Regression: ${change.case} is now ${change.after}. ${change.message ?? ''}`,
    ),
    headings[exitCodeOf(outcome)] ?? '',
    ...[...outcome.obstacles, ...outcome.objections].map((line) => `  ${line}`),
  ];
  print(`\n${lines.map(escapeControls).join('\n')}`);
}

export async function gateCommand(flags: GateFlags): Promise<void> {
  const knownFailuresFile = flags.knownFailures ?? (flags.update ? 'known-failures.yaml' : undefined);
  const outcome = await gate({ ...flags, knownFailuresFile, progress, signal: interruption() });
  const { results, obstacles, objections, regressions, updated } = outcome;
  const exitCode = exitCodeOf(outcome);
  progress(`Wrote results.json and the reports. Open ${writeReports(flags.out, results)}`);
  if (flags.json) {
    printJson({ passed: exitCode === 0, obstacles, objections, regressions, updated, ...results });
  } else {
    printResults(results);
    printDecision(outcome);
  }
  if (updated) {
    progress(
      `Review ${knownFailuresFile}, commit it, and gate with --known-failures ${shellWord(knownFailuresFile ?? '')}.`,
    );
  } else if (obstacles.length === 0 && objections.length > 0 && regressions.length === 0) {
    progress('Mend the client, or add --update to bring the list of known failures in line.');
  }
  process.exitCode = exitCode;
}
