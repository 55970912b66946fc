import { mergeResults, type NamedResults, readResults } from '@parsec-conformance/results';
import { printJson, progress } from '../../output.js';
import { printResults, writeReports } from './write-reports.js';

export interface MergeOptions {
  out: string;
  expect?: string[];
  json?: boolean;
}

export async function merge(sources: string[], { out, expect, json }: MergeOptions): Promise<void> {
  const parts: NamedResults[] = [];
  for (const name of sources) parts.push({ name, results: await readResults(name) });
  const results = mergeResults(parts, expect);
  const page = writeReports(out, results);
  if (json) {
    printJson(results);
  } else {
    printResults(results);
    progress(`Report: ${page}`);
  }
}
