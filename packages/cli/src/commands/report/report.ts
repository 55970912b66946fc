import { dirname } from 'node:path';
import { summarise, writeReportFiles } from '@parsec-conformance/report';
import { readResults, resultsPath, writeResults } from '@parsec-conformance/results';
import { printJson, progress } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';
import { printResults } from './write-reports.js';

export interface ReportOptions {
  out?: string;
  check?: boolean;
  json?: boolean;
}

const exitCodeByState = {
  fine: exitCodes.fine,
  failing: exitCodes.notFine,
  incomplete: exitCodes.couldNotCheck,
};

export async function report(source: string, { out, check, json }: ReportOptions): Promise<void> {
  const path = resultsPath(source);
  const results = await readResults(path);
  if (out !== undefined) writeResults(out, results);
  const files = writeReportFiles(out ?? dirname(path), results);
  const summary = summarise(results);
  if (json) {
    printJson({ state: summary.state, summary: summary.text, files });
  } else {
    printResults(results);
    progress(`Report: ${files.html}`);
  }
  if (check) process.exitCode = exitCodeByState[summary.state];
}
