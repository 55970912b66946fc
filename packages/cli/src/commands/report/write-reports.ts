import { renderTerminal, type TerminalOptions, writeReportFiles } from '@parsec-conformance/report';
import { type Results, writeResults } from '@parsec-conformance/results';
import { print, usesColour } from '../../output.js';

export function terminalOptions(): TerminalOptions {
  return { colour: usesColour(), width: process.stdout.columns };
}

export function printResults(results: Results): void {
  print(renderTerminal(results, terminalOptions()));
}

/** Writes results.json and every view of it into a folder. Returns the path of the page. */
export function writeReports(folder: string, results: Results): string {
  writeResults(folder, results);
  return writeReportFiles(folder, results).html;
}
