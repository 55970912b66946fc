import { renderTerminal } from 'parsec-conformance/report';
import { type Results, writeResults } from 'parsec-conformance/results';
import { print, usesColour } from '../../output.js';

export function printResults(results: Results): void {
  print(renderTerminal(results, { colour: usesColour(), width: process.stdout.columns }));
}

/** Writes results.json and every view of it into a folder. Returns the path to show the user. */
export function writeReports(folder: string, results: Results): string {
  return writeResults(folder, results);
}
