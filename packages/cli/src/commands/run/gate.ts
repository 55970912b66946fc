import { existsSync } from 'node:fs';
import { type Gate, gate } from '@parsec-conformance/runner';
import { escapeControls, shellWord } from '@parsec-conformance/support';
import type { Runtime } from '@parsec-conformance/targets';
import { exitCodes } from '../../exit-codes.js';
import { interruption } from '../../interrupt.js';
import { print, printJson, progress } from '../../output.js';
import { deferOptimizer } from '../../v8-flags.js';
import { printResults, writeReports } from '../report/write-reports.js';
import { exitCodeOf } from './exit-code.js';

export interface GateFlags {
  client: string;
  knownFailures?: string;
  baseline?: string;
  allowPartialBaseline?: boolean;
  level: 'required' | 'recommended';
  update?: boolean;
  suite?: string;
  jobs?: number;
  runtime: Runtime;
  out: string;
  json?: boolean;
}

const headings = ['The gate passes.', 'The gate fails.', 'The gate could not be checked.'];

const usualListFile = 'known-failures.yaml';
const mostRegressionsShown = 20;

function describeRegression({
  case: id,
  after,
  message = '',
  pins,
  substitutes,
}: Gate['regressions'][number]): string {
  if (pins) return `Regression: ${id} was "${pins.before}" and is now "${pins.after}".`;
  if (substitutes) return `Regression: ${id} can no longer run on ${Object.keys(substitutes).join(', ')}.`;
  return `Regression: ${id} is now ${after}. ${message}`;
}

function printDecision(outcome: Gate): void {
  const lines = [
    ...outcome.regressions.slice(0, mostRegressionsShown).map(describeRegression),
    headings[exitCodeOf(outcome)] ?? '',
    ...[...outcome.obstacles, ...outcome.objections].map((line) => `  ${line}`),
  ];
  print(`\n${lines.map(escapeControls).join('\n')}`);
}

export async function gateCommand(flags: GateFlags): Promise<void> {
  deferOptimizer();
  const knownFailuresFile = flags.knownFailures ?? (flags.update ? usualListFile : undefined);
  const outcome = await gate({ ...flags, knownFailuresFile, progress, signal: interruption() });
  const { results, obstacles, objections, notices, regressions, updated } = outcome;
  const exitCode = exitCodeOf(outcome);
  progress(`Wrote results.json and the reports. Open ${writeReports(flags.out, results)}`);
  for (const notice of notices) progress(`note: ${notice}`);
  if (flags.json) {
    printJson({ passed: exitCode === 0, obstacles, objections, notices, regressions, updated, ...results });
  } else {
    printResults(results);
    printDecision(outcome);
  }
  const updateWouldPass =
    exitCode === exitCodes.notFine && regressions.length === 0 && !results.clients[0]?.crash;
  if (updated) {
    progress(
      `Review ${knownFailuresFile}, commit it, and gate with --known-failures ${shellWord(knownFailuresFile ?? '')}.`,
    );
  } else if (knownFailuresFile === undefined && existsSync(usualListFile)) {
    // A file that nobody named must not be able to excuse a failure.
    progress(`note: ${usualListFile} was not used. To use it, add --known-failures ${usualListFile}.`);
  } else if (updateWouldPass) {
    progress('Fix the client, or add --update to record this run in the known-failures file.');
  }
  process.exitCode = exitCode;
}
