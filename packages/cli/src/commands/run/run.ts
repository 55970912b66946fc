import { run } from '@parsec-conformance/runner';
import type { Runtime } from '@parsec-conformance/targets';
import { interruption } from '../../interrupt.js';
import { printJson, progress } from '../../output.js';
import { exitCodeOf } from './exit-code.js';

export interface RunFlags {
  client?: string[];
  suite?: string;
  case?: string[];
  knownFailures?: string;
  service?: string[];
  serviceBin?: string;
  shard?: { index: number; count: number };
  jobs?: number;
  runtime: Runtime;
  out: string;
  json?: boolean;
}

export async function runCommand(flags: RunFlags): Promise<void> {
  const outcome = await run({
    clients: flags.client,
    suite: flags.suite,
    cases: flags.case,
    knownFailuresFile: flags.knownFailures,
    services: [
      ...new Set(flags.service),
      ...(flags.serviceBin === undefined ? [] : [{ bin: flags.serviceBin }]),
    ],
    shard: flags.shard,
    jobs: flags.jobs,
    runtime: flags.runtime,
    progress,
    signal: interruption(),
  });
  const { printResults, writeReports } = await import('../report/write-reports.js');
  if (flags.json) printJson(outcome.results);
  else printResults(outcome.results);
  progress(`Wrote results.json and the reports. Open ${writeReports(flags.out, outcome.results)}`);
  for (const line of [
    ...outcome.notices.map((notice) => `note: ${notice}`),
    ...outcome.obstacles,
    ...outcome.objections,
  ])
    progress(line);
  process.exitCode = exitCodeOf(outcome);
}
