import { fuzz, writeFindings } from '@parsec-conformance/fuzz';
import { shellWord } from '@parsec-conformance/support';
import type { Runtime } from '@parsec-conformance/targets';
import { interruption } from '../../interrupt.js';
import { printJson, progress } from '../../output.js';
import { printResults, writeReports } from '../report/write-reports.js';
import { exitCodeOf } from '../run/exit-code.js';
import { ProgressBar } from './progress-bar.js';

export interface FuzzFlags {
  client: string;
  seed?: number;
  count?: number;
  knownFailures?: string;
  suite?: string;
  maxFailures?: number;
  runtime: Runtime;
  out: string;
  json?: boolean;
}

export async function fuzzCommand(flags: FuzzFlags): Promise<void> {
  const bar = new ProgressBar();
  const outcome = await fuzz({
    ...flags,
    knownFailuresFile: flags.knownFailures,
    progress,
    onProgress: (done) => bar.update(done),
    signal: interruption(),
  }).finally(() => bar.clear());
  const { results, run, obstacles, objections } = outcome;
  const exitCode = exitCodeOf(outcome);
  if (flags.json) printJson({ passed: exitCode === 0, obstacles, objections, ...results });
  else printResults(results);

  const suite = writeFindings(flags.out, run.findings);
  progress(`Wrote results.json and the reports. Open ${writeReports(flags.out, results)}`);
  if (suite !== undefined) {
    const options = `--suite ${shellWord(suite)} --client ${shellWord(flags.client)}`;
    progress(`To replay the findings: parsec-conformance run ${options}`);
    progress(`To see one in full: parsec-conformance explain ${run.findings[0]?.cases[0]?.id} ${options}`);
  }
  process.exitCode = exitCode;
}
