import { loadCases, selectById } from '@parsec-conformance/cases';
import { expect, it } from 'vitest';
import { editedClient, verdictsOf } from './edited-client.js';

it('gives a client time to allocate a huge announced body, unless its caller has limited the size', async () => {
  const slowToAllocate = editedClient([
    'frames.js',
    'if (length >',
    'if (length > 2 ** 31) await new Promise((resolve) => setTimeout(resolve, 10_000)); $&',
  ]);
  const cases = selectById(loadCases(), ['headers/length/largest', 'headers/limit/announced']);
  expect(Object.fromEntries(await verdictsOf(slowToAllocate, cases))).toEqual({
    'headers/length/largest': 'pass',
    'headers/limit/announced': 'fail',
  });
});
