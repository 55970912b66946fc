// Prints the closing line of CI from vitest's JSON report, and fails if no test passed or any failed.
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';

/** @type {import('vitest/node').JsonTestResults} */
const report = JSON.parse(readFileSync(process.argv[2] ?? '', 'utf8'));
// A file that could not be loaded, or whose set-up threw, has no failed test of its own.
const brokenFiles = report.testResults.filter(
  ({ status, assertionResults }) =>
    status === 'failed' && assertionResults.every((test) => test.status !== 'failed'),
);
const failed = report.numFailedTests + brokenFiles.length;
const skipped = report.numPendingTests + report.numTodoTests;

for (const { name, assertionResults } of report.testResults) {
  const count = assertionResults.filter(({ status }) => status !== 'passed' && status !== 'failed').length;
  if (count > 0) console.log(`Skipped in ${relative('.', name)}: ${count} of ${assertionResults.length}`);
}

console.log(`${report.numPassedTests} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`);
if (failed > 0 || report.numPassedTests === 0) process.exitCode = 1;
