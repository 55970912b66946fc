import { generateKeyPairSync } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeAttributes } from '../src/format/attributes.js';
import { tryDecode, FormatError } from '../src/format/byte-reader.js';
import { convertKeyFile, decodeKeyFile } from '../src/format/key-file.js';
import { describeKeyId } from '../src/format/key-id.js';
import { MappingDecoder } from '../src/format/mapping.js';
import { decodeFileName } from '../src/format/names.js';
import { attributes, base64, keyFile, mapping, oldFormat, tpmId, tpmLegacyId, u32, u64 } from './device.js';

const fuzzing = { seed: 6, numRuns: 5000 };
const policy = decodeAttributes(attributes()).attributes.key_policy;
const rsaKey = generateKeyPairSync('rsa', { modulusLength: 1024 }).privateKey.export({
  type: 'pkcs1',
  format: 'der',
});
const rsaFile = (key = rsaKey) => keyFile({ ...oldFormat, type: 0x7001, algorithm: 0x10020009, key });

/** Random bytes seldom get past a header, so most inputs are valid ones with a few bytes changed and the end cut. */
function mutationsOf(...samples) {
  const edit = fc.tuple(
    fc.oneof(fc.nat(63), fc.nat()),
    fc.oneof(fc.nat(15), fc.nat(255), fc.constantFrom(0x7f, 0x80, 0x84, 0xff)),
  );
  const mutated = fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 4 }), fc.option(fc.nat(), { freq: 2 }))
    .map(([sample, edits, cut]) => {
      const bytes = Buffer.from(sample);
      for (const [offset, value] of edits) bytes[offset % bytes.length] = value;
      return cut === null ? bytes : bytes.subarray(0, cut % bytes.length);
    });
  return fc.oneof(
    { arbitrary: mutated, weight: 9 },
    { arbitrary: fc.uint8Array({ maxLength: 200 }).map(Buffer.from), weight: 1 },
  );
}

/** Any exception but a FormatError fails the test, as does a run that never reaches both ends. */
function fuzz(inputs, decode, checkDecoded) {
  const ends = new Set();
  fc.assert(
    fc.property(inputs, (bytes) => {
      const result = tryDecode(() => decode(bytes));
      ends.add(result instanceof FormatError);
      if (!(result instanceof FormatError)) checkDecoded(result, bytes);
    }),
    fuzzing,
  );
  expect(ends.size).toBe(2);
}

describe('fuzzing', () => {
  test('a mapping decodes to the bytes that it began with, or is refused', () => {
    const truncatedMac = attributes({ algorithm: Buffer.concat([u32(2, 1, 0, 6), u64(16)]) });
    const decoder = new MappingDecoder();
    fuzz(
      mutationsOf(mapping(u32(2)), mapping(u32(2), truncatedMac), mapping(tpmId)),
      (bytes) => decoder.file(bytes),
      ({ id, attributeBytes }, bytes) => {
        const encoded = mapping(id, attributeBytes);
        expect(bytes.subarray(0, encoded.length).equals(encoded)).toBe(true);
      },
    );
  });

  test('a key file converts to one with the same key, or is refused', () => {
    fuzz(
      mutationsOf(keyFile(oldFormat), rsaFile()),
      (bytes) => convertKeyFile(bytes, policy),
      (converted, bytes) => {
        expect(decodeKeyFile(converted).format).toBe('new');
        if (converted.readUInt16LE(32) !== 0x7141)
          expect(converted.subarray(48).equals(bytes.subarray(48))).toBe(true);
      },
    );
  });

  test('any id has a form, for any provider', () => {
    const property = fc.property(
      mutationsOf(tpmId, tpmLegacyId(), u32(2)),
      fc.nat(6),
      fc.boolean(),
      (id, provider, internal) => {
        expect(JSON.stringify(describeKeyId(id, provider, internal)).length).toBeLessThan(100);
      },
    );
    fc.assert(property, fuzzing);
  });

  test('any name that the service can write is read back', () => {
    const property = fc.property(fc.string({ unit: 'binary', minLength: 1 }), (text) => {
      expect(decodeFileName(base64(`\ufeff${text}`))).toEqual({ text: `\ufeff${text}`, padded: true });
    });
    fc.assert(property, { ...fuzzing, numRuns: 500 });
  });
});

test.for([2n ** 31n, 2n ** 32n + 4n, 2n ** 64n - 1n])('an id length of %s is an error', (length) => {
  const bytes = Buffer.concat([u64(length), u32(2), attributes()]);
  expect(() => new MappingDecoder().file(bytes)).toThrow(
    'its id claims more than the 50 bytes that are left',
  );
});

test('a custom lifetime is split into persistence and location', () => {
  expect(decodeAttributes(attributes({ lifetime: [2, 0x80000103] })).lifetime).toEqual({
    kind: 'custom',
    persistence: 3,
    location: 0x800001,
  });
  expect(decodeAttributes(attributes({ lifetime: [0] })).lifetime).toEqual({ kind: 'volatile' });
});

test('an RSA pair with a changed prime parses, but is not consistent', () => {
  const damaged = Buffer.from(rsaKey);
  damaged[300] ^= 1;
  expect(decodeKeyFile(rsaFile()).measured).toEqual({ bits: 1024, consistent: true });
  expect(decodeKeyFile(rsaFile(damaged)).measured).toEqual({ bits: 1024, consistent: false });
});

test('conversion turns a Montgomery private key round', () => {
  const key = Buffer.from(Array.from({ length: 32 }, (_, index) => index));
  const converted = convertKeyFile(keyFile({ ...oldFormat, type: 0x7141, key }), policy);
  expect(converted).toEqual(keyFile({ type: 0x7141, bits: 255, key: key.toReversed() }));
});

test('conversion grants no usage that neither the key file nor the mapping has', () => {
  const verifyOnly = decodeAttributes(attributes({ flags: '1000000010' })).attributes.key_policy;
  expect(convertKeyFile(keyFile({ ...oldFormat, usage: 0 }), verifyOnly)).toEqual(keyFile({ usage: 0x2000 }));
});
