import { loadCases } from 'parsec-conformance/cases';
import { expect, it } from 'vitest';
import { hangTimeoutMs } from '../src/run-case.js';

const cases = loadCases();
const patienceOf = (one) => hangTimeoutMs(one.steps[0], one);
const named = (id) => cases.find((one) => one.id === id);

it('gives a client time to set aside a huge announced length, so that the verdict does not depend on its heap', () => {
  expect(patienceOf(named('headers/length/one-over'))).toBe(5000);
  expect(patienceOf(named('headers/length/largest'))).toBe(64_999);
});

it('gives none to a client whose caller has limited the size', () => {
  const largest = named('headers/length/largest');
  expect(patienceOf({ ...largest, client: { ...largest.client, max_response_bytes: 4096 } })).toBe(5000);
});
