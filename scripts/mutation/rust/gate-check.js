import { newResults } from '@parsec-conformance/results';
import { decide } from '../../../packages/runner/dist/decision.js';
import { markKnownFailures } from '../../../packages/runner/dist/known-failures/apply.js';
import { loadKnownFailures } from '../../../packages/runner/dist/known-failures/list.js';

/**
 * @typedef {import('@parsec-conformance/cases').Case} Case
 * @typedef {import('../case-runner.js').Judgement} Judgement
 */

const shippedList = loadKnownFailures(undefined);

/**
 * Why the gate, with the shipped known failures, would fail the client for this result. An error is no reason.
 * @param {import('@parsec-conformance/targets').PreparedClient} client
 * @param {Case} testCase
 * @param {Judgement} judgement
 * @returns {string | undefined}
 */
export function gateObjection({ id, language, version }, testCase, judgement) {
  const results = {
    ...newResults(),
    clients: [{ id, language, version, state: /** @type {const} */ ('ran') }],
    results: [{ ...judgement, client: id, case: testCase.id }],
  };
  markKnownFailures(results, shippedList, [testCase]);
  return decide(results, []).objections[0];
}
