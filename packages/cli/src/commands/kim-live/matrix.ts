import { mkdirSync } from 'node:fs';
import {
  checkServiceBuild,
  type KimMatrixOptions,
  renderBuildCheck,
  runKimMatrix,
} from '@parsec-conformance/kim-live';
import { newResults, type ServiceMatrix } from '@parsec-conformance/results';
import { fileError } from '@parsec-conformance/support';
import { interruption } from '../../interrupt.js';
import { print, printJson, progress } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';
import { printResults, writeReports } from '../report/write-reports.js';

export interface MatrixFlags {
  writer?: string[];
  reader?: string[];
  serviceBin?: string;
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
  const { serviceBin, out } = flags;
  if (out !== undefined) makeFolder(out);
  const started = newResults({ suite: { name: 'kim matrix', digest: '' } });
  const unavailable: ServiceMatrix['services'] = [];
  const options: KimMatrixOptions = {
    writers: flags.writer,
    providers: flags.provider,
    managers: flags.manager,
    scenarios: flags.scenario,
    jobs: flags.jobs,
    onUnavailable(id, { message, remedy }) {
      unavailable.push({ id, state: 'unavailable', reason: message, remedy });
      progress(`Going on without parsec-service ${id}, which cannot be built.`);
    },
    progress,
    signal: interruption(),
  };
  const check = serviceBin === undefined ? undefined : await checkServiceBuild({ ...options, serviceBin });
  const cells =
    check?.cells ?? (await runKimMatrix({ ...options, readers: flags.reader, record: flags.record }));
  const missing = unavailable.length > 0 && {
    serviceMatrix: { services: unavailable, workflows: [], results: [] },
  };
  const results = { ...started, ...missing, kimMatrix: { cells } };
  if (flags.json) printJson(results);
  else if (check === undefined) printResults(results);
  else {
    if (missing) printResults({ ...started, ...missing });
    print(renderBuildCheck(check));
  }
  if (out !== undefined) progress(`Wrote ${writeReports(out, results)}`);
  if (cells.some(({ agrees }) => !agrees)) process.exitCode = exitCodes.notFine;
  else process.exitCode = missing ? exitCodes.couldNotCheck : exitCodes.fine;
}
