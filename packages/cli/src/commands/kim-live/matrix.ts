import { mkdirSync } from 'node:fs';
import { runMatrix } from 'parsec-conformance/kim-live';
import { newResults } from 'parsec-conformance/results';
import { fileError } from 'parsec-conformance/support';
import { interruption } from '../../interrupt.js';
import { printJson, progress } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';
import { printResults, writeReports } from '../report/write-reports.js';

export interface MatrixFlags {
  writer?: string[];
  reader?: string[];
  provider?: string[];
  manager?: string[];
  scenario?: string[];
  jobs?: number;
  out?: string;
  record?: string;
  json?: boolean;
}

/** A folder that cannot be made should be found out before the run, not after it. */
function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw fileError('make the folder', path, error);
  }
}

export async function matrix(flags: MatrixFlags): Promise<void> {
  if (flags.out !== undefined) makeFolder(flags.out);
  const started = newResults({ suite: { name: 'kim matrix', digest: '' } });
  const cells = await runMatrix({
    writers: flags.writer,
    readers: flags.reader,
    providers: flags.provider,
    managers: flags.manager,
    scenarios: flags.scenario,
    jobs: flags.jobs,
    record: flags.record,
    progress,
    signal: interruption(),
  });
  const results = { ...started, kimMatrix: { cells } };
  if (flags.json) printJson(results);
  else printResults(results);
  if (flags.out !== undefined) progress(`Wrote ${writeReports(flags.out, results)}`);
  process.exitCode = cells.every(({ agrees }) => agrees) ? exitCodes.fine : exitCodes.notFine;
}
