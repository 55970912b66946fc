import fc from 'fast-check';
import { expect, it } from 'vitest';
import { encodeHeader, fromHex } from '../src/index.js';

function accepts(action: () => unknown) {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

it('fromHex accepts pairs of hex digits, and nothing else', () => {
  // The low byte of the last three is a hex digit, which is all that Node looks at.
  const text = fc.string({ unit: fc.constantFrom(...'09afAF09afgG x\n\0éšİ𐐰'), maxLength: 6 });
  const property = fc.property(text, (hex) => accepts(() => fromHex(hex)) === /^([0-9a-f]{2})*$/i.test(hex));
  fc.assert(property, { seed: 1, numRuns: 5000, examples: [['šš']] });
});

it('a header field accepts the whole numbers that fit it, and nothing else', () => {
  const values = [-1, -0, 0, 0.5, 255, 256, 65_535, 65_536, 2 ** 32 - 1, 2 ** 32, NaN, '1', 1n];
  const accepted = (field: string) =>
    values.filter((value) => accepts(() => encodeHeader({ [field]: value })));
  expect(accepted('provider')).toEqual([-0, 0, 255, 1n]);
  expect(accepted('status')).toEqual([-0, 0, 255, 256, 65_535, 1n]);
  expect(accepted('opcode')).toEqual([-0, 0, 255, 256, 65_535, 65_536, 2 ** 32 - 1, 1n]);
});
