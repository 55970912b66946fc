import { CaseRunner } from '../case-runner.js';
import { gateObjection } from './gate-check.js';

/**
 * @typedef {import('@parsec-conformance/cases').Case} Case
 * @typedef {import('./coverage.js').CaseCoverage} CaseCoverage
 * @typedef {'killed' | 'survived' | 'not reached' | 'timeout' | 'error' | 'does not compile'} Status
 * @typedef {{ status: Status, case?: string, message?: string }} Outcome
 */

// A mutant that hangs in every case would otherwise take hours.
const maxHangs = 5;

/** Looks for a case in which the gate would fail a mutant. */
export class MutantTester {
  #client;
  /** The latest killer comes first, since neighbouring mutants tend to fail the same case; then the quickest. */
  #coverage;

  /**
   * @param {import('@parsec-conformance/targets').PreparedClient} client
   * @param {CaseCoverage[]} coverage
   */
  constructor(client, coverage) {
    this.#client = client;
    this.#coverage = coverage.toSorted((a, b) => a.durationMs - b.durationMs);
  }

  /**
   * @param {import('./build/index.js').BuiltMutant} mutant
   * @returns {Promise<Outcome>}
   */
  async test({ id, functionId, compileError }) {
    if (compileError) return { status: 'does not compile', message: compileError };
    const reaching = this.#coverage.filter(({ functionIds }) => functionIds.has(functionId));
    if (reaching.length === 0) return { status: 'not reached' };
    const runner = new CaseRunner(this.#client, { MUTATION_ACTIVE: String(id) });
    try {
      return await this.#findKiller(runner, reaching);
    } finally {
      await runner.close();
    }
  }

  /**
   * @param {CaseRunner} runner
   * @param {CaseCoverage[]} queue
   * @returns {Promise<Outcome>}
   */
  async #findKiller(runner, queue) {
    /** @type {Outcome} */
    let outcome = { status: 'survived' };
    let hangs = 0;
    for (let next = queue.shift(); next && hangs < maxHangs; next = queue.shift()) {
      const { testCase } = next;
      const run = await runner.run(testCase);
      if (run.verdict === 'pass' && next.verdict === 'pass') continue;
      const found = { case: testCase.id, message: run.message };
      if (run.hung) {
        hangs += 1;
        outcome = { status: 'timeout', ...found };
        // A client that has a timeout of its own gives an answer where others hang.
        queue.sort((a, b) => Number(!a.testCase.client.timeout_ms) - Number(!b.testCase.client.timeout_ms));
      } else if (run.verdict === 'error') {
        outcome = { status: 'error', ...found };
      } else if (gateObjection(this.#client, testCase, run)) {
        const objection = await this.#confirm(runner, testCase);
        if (objection === undefined) continue;
        this.#coverage = [next, ...this.#coverage.filter((other) => other !== next)];
        return { status: 'killed', ...found, message: `${objection} ${run.message ?? ''}`.trim() };
      }
    }
    return outcome;
  }

  /**
   * Rules out a busy machine: the gate has to object again on a new adapter, and then not without the mutant.
   * @param {CaseRunner} runner
   * @param {Case} testCase
   * @returns {Promise<string | undefined>}
   */
  async #confirm(runner, testCase) {
    await runner.close();
    const again = await runner.run(testCase);
    const objection = gateObjection(this.#client, testCase, again);
    if (again.hung || objection === undefined) return undefined;
    const unmutated = new CaseRunner(this.#client, {});
    const control = await unmutated.run(testCase).finally(() => unmutated.close());
    return control.verdict === 'error' || gateObjection(this.#client, testCase, control)
      ? undefined
      : objection;
  }
}
