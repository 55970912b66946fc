import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeScratchFolder } from '@parsec-conformance/support';
import { CaseRunner } from '../case-runner.js';
import { gateObjection } from './gate-check.js';

/**
 * @typedef {import('@parsec-conformance/cases').Case} Case
 * @typedef {{ testCase: Case, verdict: string, functionIds: Set<number>, durationMs: number }} CaseCoverage
 */

/**
 * Runs every case with no mutant active, and records the functions that it enters. The gate has to accept each result.
 * @param {import('@parsec-conformance/targets').PreparedClient} client
 * @param {Case[]} cases
 * @returns {Promise<CaseCoverage[]>}
 */
export async function measureCoverage(client, cases) {
  // The adapter may become another user before it opens the file.
  const scratch = makeScratchFolder('/tmp');
  const file = join(scratch.path, 'coverage');
  writeFileSync(file, '');
  chmodSync(scratch.path, 0o711);
  chmodSync(file, 0o622);
  const runner = new CaseRunner(client, { MUTATION_COVERAGE_FILE: file });
  const coverage = [];
  try {
    for (const testCase of cases) {
      const startedAt = performance.now();
      const run = await runner.run(testCase);
      const durationMs = performance.now() - startedAt;
      const { verdict, message = '' } = run;
      if (verdict === 'error' || gateObjection(client, testCase, run))
        throw new Error(`The unmutated client gets ${verdict} in ${testCase.id}. ${message}`);
      const functionIds = new Set(readFileSync(file, 'utf8').match(/\d+/g)?.map(Number));
      writeFileSync(file, '');
      coverage.push({ testCase, verdict, functionIds, durationMs });
    }
  } finally {
    await runner.close();
    scratch.remove();
  }
  return coverage;
}
