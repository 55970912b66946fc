import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/**
 * @typedef {import('@parsec-conformance/cases').Case} Case
 * @typedef {import('./mutant-tester.js').Outcome & { name: string }} MutantResult
 * @typedef {MutantResult & { id: number, digest: string }} SavedResult
 */

/** One line of JSON for each mutant, written as soon as it has been tested. */
export class SavedResults {
  #path;
  #buildKey;
  #cases;
  /** @type {Map<number, SavedResult>} */
  #results = new Map();

  /**
   * @param {string} path
   * @param {{ buildKey: string, cases: Case[], resume: boolean }} run
   *   `resume` keeps the last run's kills, where neither the build nor the killing case has changed.
   */
  constructor(path, { buildKey, cases, resume }) {
    this.#path = path;
    this.#buildKey = buildKey;
    this.#cases = new Map(cases.map((one) => [one.id, one]));
    // What follows the last line break is empty, or was cut short.
    const lines = resume && existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, '');
    for (const line of lines) {
      /** @type {SavedResult} */
      const saved = JSON.parse(line);
      if (saved.status === 'killed' && saved.digest === this.#digestOf(saved)) this.add(saved.id, saved);
    }
  }

  /** @param {number} id @returns {boolean} */
  has(id) {
    return this.#results.has(id);
  }

  /** @param {number} id @param {MutantResult} result @returns {void} */
  add(id, result) {
    const saved = { id, ...result, digest: this.#digestOf(result) };
    this.#results.set(id, saved);
    appendFileSync(this.#path, `${JSON.stringify(saved)}\n`);
  }

  /** @returns {MutantResult[]} */
  all() {
    return [...this.#results.values()].sort((a, b) => a.id - b.id);
  }

  /** @param {MutantResult} result @returns {string} */
  #digestOf(result) {
    const testCase = { ...this.#cases.get(result.case ?? ''), origin: undefined };
    return createHash('sha256').update(this.#buildKey).update(JSON.stringify(testCase)).digest('hex');
  }
}
