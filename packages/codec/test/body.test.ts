import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  CodecError,
  decodeBody,
  encodeBody,
  fromHex,
  normalizeBody,
  operationNames,
  toHex,
} from '../src/index.js';
import { bodyOf, seeded } from './arbitraries.js';

describe.each(['request', 'response'] as const)('every %s', (direction) => {
  it.each(operationNames)('of %s survives a round trip', (operation) => {
    fc.assert(
      fc.property(bodyOf(operation, direction), (body) => {
        expect(decodeBody(operation, direction, encodeBody(operation, direction, body))).toEqual(body);
      }),
      { ...seeded, numRuns: 60 },
    );
  });
});

it('knows 31 operations', () => expect(operationNames).toHaveLength(31));

describe('bytes worked out by hand from the field numbers', () => {
  it.each([
    [
      'PsaSignHash',
      { key_name: 'k', alg: { ecdsa: { hash_alg: 'SHA_256' } }, hash: 'ab' },
      '0a016b 1206 2204 0a02 1007 1a01ab',
    ],
    ['PsaSignHash', { alg: { rsa_pss: { hash_alg: 'ANY' } } }, '1206 1a04 0a02 0a00'],
    ['PsaRawKeyAgreement', { alg: 'ECDH', private_key_name: 'k' }, '0802 12016b'],
    ['PsaGenerateRandom', { size: 2n ** 64n - 1n }, '08ffffffffffffffffff01'],
    ['PsaGenerateRandom', { size: '9007199254740993' }, '088180808080808010'],
    ['PsaGenerateRandom', { size: 0 }, ''],
    [
      'CanDoCrypto',
      { attributes: { key_type: 'aes', key_policy: { key_algorithm: { hash: 'HASH_NONE' } } } },
      '120a 0a022200 1a04 12021000',
    ],
  ] as const)('%s %#', (operation, body, hex) => {
    expect(toHex(encodeBody(operation, 'request', body))).toBe(hex.replaceAll(' ', ''));
  });

  it('writes a list packed or not, and reads either or a mix', () => {
    const body = { opcodes: [1, 300] };
    expect(toHex(encodeBody('ListOpcodes', 'response', body))).toBe('0a0301ac02');
    expect(toHex(encodeBody('ListOpcodes', 'response', body, { lists: 'unpacked' }))).toBe('080108ac02');
    expect(decodeBody('ListOpcodes', 'response', fromHex('08010a02ac02'))).toEqual(body);
  });
});

describe('reading', () => {
  const read = (hex: string) => decodeBody('PsaHashCompute', 'request', fromHex(hex));

  it.each([
    ['fields in another order', '1201ab0807'],
    ['a padded varint', '0887001201ab'],
    ['a field given twice', '080108071201ab'],
    ['an unknown field', '0807f807051201ab'],
  ])('accepts %s', (_, hex) => expect(read(hex)).toEqual({ alg: 'SHA_256', input: 'ab' }));

  it.each(['1205ab', '08', '00'])('refuses %s', (hex) => expect(() => read(hex)).toThrow(CodecError));

  it('refuses a name that is cut short or is not UTF-8', () => {
    for (const hex of ['0a056162', '0a02fffe']) {
      expect(() => decodeBody('PsaDestroyKey', 'request', fromHex(hex))).toThrow(
        'not a PsaDestroyKey request',
      );
    }
  });

  it('tells an absent message from an empty one, as the service does', () => {
    expect(decodeBody('PsaGenerateKey', 'request', fromHex(''))).toEqual({ key_name: '' });
    expect(decodeBody('PsaGenerateKey', 'request', fromHex('1200'))).toEqual({
      key_name: '',
      attributes: { key_bits: 0 },
    });
  });

  it('throws nothing but a CodecError at any bytes', () => {
    fc.assert(
      fc.property(fc.constantFrom(...operationNames), fc.uint8Array(), (operation, bytes) => {
        try {
          decodeBody(operation, 'request', bytes);
        } catch (error) {
          expect(error).toBeInstanceOf(CodecError);
        }
      }),
      seeded,
    );
  });
});

it.each([
  ['PsaSignHash', { keyname: 'k' }, 'keyname: no such field (fields: key_name, alg, hash)'],
  ['PsaSignHash', { constructor: 'k' }, 'constructor: no such field'],
  ['PsaSignHash', { hash: 'abc' }, 'hash: expected bytes as pairs of hex digits'],
  ['PsaSignHash', { key_name: 7 }, 'key_name: expected text'],
  ['PsaSignHash', { key_name: '\ud800' }, 'key_name: expected valid Unicode text'],
  [
    'PsaSignHash',
    { alg: { ecdsa: { hash_alg: 'SHA256' } } },
    'alg.ecdsa.hash_alg: expected one of HASH_NONE, MD2',
  ],
  ['PsaSignHash', { alg: { ecdsa_any: {}, rsa_pss: {} } }, 'alg: expected only one of'],
  ['ListOpcodes', { provider_id: 2 ** 32 }, 'provider_id: expected a whole number from 0 to 4294967295'],
  ['PsaGenerateRandom', { size: 2 ** 53 }, 'size: expected a whole number'],
  ['PsaGenerateRandom', { size: '18446744073709551616' }, 'size: expected a whole number'],
] as const)('names the field at fault in %s %j', (operation, body, message) => {
  expect(() => normalizeBody(operation, 'request', body)).toThrow(message);
});
