// Prints the closing line of CI from vitest's JSON report, and fails if no test passed or any failed.
import { readFileSync } from 'node:fs';

/** @type {import('vitest/node').JsonTestResults} */
const report = JSON.parse(readFileSync(process.argv[2] ?? '', 'utf8'));
// A file that could not be loaded, or whose set-up threw, has no failed test of its own.
const brokenFiles = report.testResults.filter(
  ({ status, assertionResults }) =>
    status === 'failed' && assertionResults.every((test) => test.status !== 'failed'),
);
const failed = report.numFailedTests + brokenFiles.length;
const skipped = report.numPendingTests + report.numTodoTests;

console.log(`${report.numPassedTests} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`);
if (failed > 0 || report.numPassedTests === 0) process.exitCode = 1;
