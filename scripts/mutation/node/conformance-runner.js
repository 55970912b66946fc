import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { DryRunStatus, MutantRunStatus, TestStatus } from '@stryker-mutator/api/test-runner';
import { loadCases } from '@parsec-conformance/cases';
import { AdapterStartError } from '../../../packages/runner/dist/adapter/launch.js';
import { needsAnotherUser } from '../../../packages/runner/dist/column.js';
import { deliberateWaitMs } from '../../../packages/runner/dist/run-case.js';
import { noMutant, MutatedClient } from './mutated-client.js';

/**
 * @typedef {import('@parsec-conformance/cases').Case} Case
 * @typedef {import('@stryker-mutator/api/core').MutantCoverage} MutantCoverage
 * @typedef {import('@stryker-mutator/api/test-runner').MutantRunResult} MutantRunResult
 * @typedef {import('@stryker-mutator/api/test-runner').TestResult} TestResult
 */

/**
 * Runs cases on one process of the unmutated client, and adds what each reaches to `coverage`.
 * @param {Case[]} cases
 * @param {MutantCoverage} coverage
 */
async function runUnmutated(cases, coverage) {
  const file = resolve('coverage.json');
  const client = new MutatedClient({ MUTATION_COVERAGE_FILE: file });
  /** @type {TestResult[]} */
  const tests = [];
  /** @type {string[]} */
  const caseOfCall = [''];
  try {
    for (const testCase of cases) {
      const { verdict, message, lastCallId } = await client.run(testCase);
      if (verdict !== 'pass')
        throw new Error(`The unmutated client gets ${verdict} in ${testCase.id}: ${message}`);
      while (caseOfCall.length <= lastCallId) caseOfCall.push(testCase.id);
      const { id } = testCase;
      tests.push({ id, name: id, status: TestStatus.Success, timeSpentMs: deliberateWaitMs(testCase) });
    }
  } finally {
    await client.close();
  }
  /** @type {MutantCoverage} */
  const byCall = JSON.parse(readFileSync(file, 'utf8'));
  Object.assign(coverage.static, byCall.static);
  for (const [call, hits] of Object.entries(byCall.perTest)) {
    Object.assign((coverage.perTest[caseOfCall[Number(call)]] ??= {}), hits);
  }
  return tests;
}

/** A Stryker test runner whose tests are the conformance cases. */
export class ConformanceRunner {
  /** The latest killer comes first, since neighbouring mutants tend to fall to the same case. */
  #cases = loadCases();
  #shared = new MutatedClient();

  capabilities() {
    return { reloadEnvironment: true };
  }

  /** @returns {Promise<import('@stryker-mutator/api/test-runner').DryRunResult>} */
  async dryRun() {
    /** @type {MutantCoverage} */
    const mutantCoverage = { static: {}, perTest: {} };
    const tests = [];
    for (const unprivileged of [false, true]) {
      const cases = this.#cases.filter((one) => needsAnotherUser(one) === unprivileged);
      if (cases.length > 0) tests.push(...(await runUnmutated(cases, mutantCoverage)));
    }
    return { status: DryRunStatus.Complete, tests, mutantCoverage };
  }

  /**
   * @param {import('@stryker-mutator/api/test-runner').MutantRunOptions} options
   * @returns {Promise<MutantRunResult>}
   */
  async mutantRun({ activeMutant, testFilter, reloadEnvironment }) {
    const cases = this.#likelyKillersFirst(testFilter);
    // A mutant in code that runs on import needs a process of its own. The others share a warm one.
    const client = reloadEnvironment ? new MutatedClient() : this.#shared;
    client.switchTo(activeMutant.id);
    try {
      return await this.#findKiller(client, cases);
    } catch (error) {
      if (!(error instanceof AdapterStartError)) throw error;
      // No case can run, so none can fail.
      return { status: MutantRunStatus.Error, errorMessage: error.message };
    } finally {
      if (client !== this.#shared) await client.close();
    }
  }

  dispose() {
    return this.#shared.close();
  }

  /** @param {string[] | undefined} ids The cases that reach the mutant. By default all do. */
  #likelyKillersFirst(ids) {
    const reaching = ids && new Set(ids);
    return this.#cases
      .filter(({ id }) => reaching?.has(id) ?? true)
      .sort((a, b) => deliberateWaitMs(a) - deliberateWaitMs(b));
  }

  /**
   * Only `fail` kills, never `error`, and only if it comes twice: load on the machine can fail a case once.
   * @param {MutatedClient} client
   * @param {Case[]} cases
   * @returns {Promise<MutantRunResult>}
   */
  async #findKiller(client, cases) {
    for (const [index, testCase] of cases.entries()) {
      if ((await client.run(testCase)).verdict !== 'fail') continue;
      const { verdict, message = '' } = await client.run(testCase);
      if (verdict !== 'fail') continue;
      await this.#expectPassWithoutMutant(testCase);
      this.#cases = [testCase, ...this.#cases.filter((other) => other !== testCase)];
      return {
        status: MutantRunStatus.Killed,
        killedBy: [testCase.id],
        failureMessage: message,
        nrOfTests: index + 1,
      };
    }
    return { status: MutantRunStatus.Survived, nrOfTests: cases.length };
  }

  /**
   * Rules out the machine, and what earlier mutants left in the shared process. If this throws, Stryker starts a
   * new worker and tries the mutant again.
   * @param {Case} testCase
   */
  async #expectPassWithoutMutant(testCase) {
    this.#shared.switchTo(noMutant);
    const { verdict, message } = await this.#shared.run(testCase);
    if (verdict !== 'pass') throw new Error(`${testCase.id} fails without the mutant too: ${message}`);
  }
}
