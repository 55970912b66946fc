// Generated algorithms, key types and attributes: mostly ones that go together, so that requests get far.
import fc from 'fast-check';

/** Nearly always `usual`. */
export const mostly = <A, B>(usual: fc.Arbitrary<A>, rare: fc.Arbitrary<B>, weight = 9) =>
  fc.oneof({ arbitrary: usual, weight }, rare);

export const oneOf = fc.constantFrom;
const choice = <T>(name: string, value: fc.Arbitrary<T>) => value.map((content) => ({ [name]: content }));

export const bytes = (...lengths: number[]) =>
  oneOf(...lengths).chain((length) =>
    fc
      .uint8Array({ minLength: 7, maxLength: 7 })
      .map((pattern) => Buffer.alloc(length, pattern).toString('hex')),
  );

export const hashLengths: Record<string, number> = {
  ...{ SHA_256: 32, SHA_224: 28, SHA_384: 48, SHA_512: 64, SHA_1: 20, RIPEMD160: 20 },
  ...{ MD2: 16, MD4: 16, MD5: 16, SHA_512_224: 28, SHA_512_256: 32 },
  ...{ SHA3_224: 28, SHA3_256: 32, SHA3_384: 48, SHA3_512: 64 },
};

/** An enum's values, and rarely its zero or a number that it does not have. */
const enumOf = (...names: string[]) => mostly(oneOf(...names), oneOf(0, 99, -1), 60);

export const hashName = oneOf(...Object.keys(hashLengths));
export const hash = fc.oneof(oneOf('SHA_256'), enumOf(...Object.keys(hashLengths)));
const withHash = (...schemes: string[]) =>
  fc.oneof(...schemes.map((scheme) => choice(scheme, choice('hash_alg', hash))));
const signing = (...schemes: string[]) =>
  fc.oneof(...schemes.map((scheme) => choice(scheme, choice('hash_alg', mostly(hash, oneOf('ANY'), 3)))));

const rsaSignature = mostly(signing('rsa_pkcs1v15_sign', 'rsa_pss'), oneOf({ rsa_pkcs1v15_sign_raw: {} }), 4);
const eccSignature = mostly(signing('ecdsa', 'deterministic_ecdsa'), oneOf({ ecdsa_any: {} }), 4);
export const signature = fc.oneof(rsaSignature, eccSignature);
export const encryption = mostly(withHash('rsa_oaep'), oneOf({ rsa_pkcs1v15_crypt: {} }), 2);

const aeadOf = (...modes: string[]) =>
  fc.oneof(
    choice('aead_with_default_length_tag', enumOf(...modes)),
    choice(
      'aead_with_shortened_tag',
      fc.record({ aead_alg: enumOf(...modes), tag_length: mostly(fc.nat(18), oneOf(63, 64, 72, 80)) }),
    ),
  );
export const aead = aeadOf('CCM', 'GCM', 'CHACHA20_POLY1305');
export const cipher = enumOf(
  'STREAM_CIPHER',
  'CTR',
  'CFB',
  'OFB',
  'XTS',
  'ECB_NO_PADDING',
  'CBC_NO_PADDING',
  'CBC_PKCS7',
);
export const rawAgreement = enumOf('ECDH', 'FFDH');
const derivation = withHash('hkdf', 'tls12_prf', 'tls12_psk_to_ms');
const fullMac = fc.oneof(withHash('hmac'), oneOf({ cbc_mac: {} }, { cmac: {} }));
const mac = fc.oneof(
  choice('full_length', fullMac),
  choice('truncated', fc.record({ mac_alg: fullMac, mac_length: fc.nat(70) })),
);
const agreement = (scheme: string) =>
  choice(
    'key_agreement',
    mostly(
      oneOf({ raw: scheme }),
      choice('with_key_derivation', fc.record({ ka_alg: rawAgreement, kdf_alg: derivation })),
      5,
    ),
  );

const anyAlgorithm = fc.oneof(
  oneOf({ none: {} }, { none: {} }, {}, { aead: {} }, { asymmetric_signature: { ecdsa: { hash_alg: {} } } }),
  choice('hash', hash),
  choice('mac', mac),
  choice('cipher', cipher),
  choice('aead', aead),
  choice('asymmetric_signature', signature),
  choice('asymmetric_encryption', encryption),
  choice('key_derivation', derivation),
  agreement('ECDH'),
  agreement('FFDH'),
);

const flagNames =
  'export copy cache encrypt decrypt sign_message verify_message sign_hash verify_hash derive';
const flags = (flag: fc.Arbitrary<boolean>) =>
  fc.record(Object.fromEntries(flagNames.split(' ').map((name) => [name, flag])));
const usage = mostly(
  flags(mostly(oneOf(true), oneOf(false))),
  flags(mostly(oneOf(false), oneOf(true), 3)),
  5,
);

const curveSizes = {
  SECP_R1: [256, 256, 192, 224, 384, 521],
  SECP_K1: [256, 192, 224],
  BRAINPOOL_P_R1: [256, 384, 512, 320],
  MONTGOMERY: [255, 448],
};
const rareFamily = enumOf('SECP_R2', 'SECT_K1', 'SECT_R1', 'SECT_R2', 'FRP');
const oddBits = oneOf(
  0,
  1,
  8,
  64,
  129,
  160,
  163,
  233,
  256,
  284,
  512,
  528,
  1536,
  3072,
  65528,
  65536,
  65792,
  2 ** 32 - 1,
);

const kind = (keyType: fc.Arbitrary<object>, bits: number[], algorithm: fc.Arbitrary<object>) =>
  fc.record({
    key_type: keyType,
    key_bits: mostly(oneOf(...bits), oddBits, 12),
    key_policy: fc.record({ key_usage_flags: usage, key_algorithm: mostly(algorithm, anyAlgorithm) }),
  });
const types = (...names: string[]) => oneOf(...names.map((name) => ({ [name]: {} })));
const half = (prefix: string) => mostly(oneOf(`${prefix}_key_pair`), oneOf(`${prefix}_public_key`), 3);
const eccType = (family: fc.Arbitrary<unknown>) =>
  fc.tuple(half('ecc'), family).map(([type, curve_family]) => ({ [type]: { curve_family } }));
const eccAlgorithm = mostly(choice('asymmetric_signature', eccSignature), agreement('ECDH'), 2);

const rsaAttributes = kind(
  half('rsa').chain(types),
  [1024, 1024, 1024, 2048],
  fc.oneof(choice('asymmetric_signature', rsaSignature), choice('asymmetric_encryption', encryption)),
);
const eccAttributes = fc.oneof(
  ...Object.entries(curveSizes).map(([family, sizes]) => kind(eccType(oneOf(family)), sizes, eccAlgorithm)),
);
const aeadAttributes = mostly(
  kind(types('aes', 'camellia'), [128, 192, 256], choice('aead', aeadOf('CCM', 'GCM'))),
  kind(types('chacha20'), [256], choice('aead', aeadOf('CHACHA20_POLY1305'))),
  3,
);
const otherAttributes = fc.oneof(
  kind(types('raw_data', 'hmac', 'derive', 'des', 'arc4', 'aes'), [64, 128, 192], anyAlgorithm),
  kind(half('dh').chain(types), [2048], agreement('FFDH')),
  kind(eccType(rareFamily), [160, 163, 233, 256], eccAlgorithm),
);

export const attributes = fc.oneof(rsaAttributes, eccAttributes, aeadAttributes, otherAttributes);

/** A change to some bytes. */
export const edit = fc.record({
  kind: oneOf('flip', 'flip', 'cut', 'append', 'fill'),
  // Structure is at the start, so small offsets get their share.
  at: fc.oneof(fc.nat(30), fc.nat(2000)),
  byte: fc.oneof(oneOf(0, 1, 255), fc.nat(255)),
});

export type Edit = typeof edit extends fc.Arbitrary<infer T> ? T : never;

export function applyEdit(input: Buffer, change: Edit | undefined) {
  if (!change) return input;
  const { kind, byte } = change;
  const at = change.at % Math.max(input.length, 1);
  if (kind === 'cut') return input.subarray(0, at);
  if (kind === 'append') return Buffer.concat([input, Buffer.of(byte)]);
  if (kind === 'fill') return Buffer.alloc(input.length, byte);
  return Buffer.from(input.map((old, index) => (index === at ? old ^ (byte || 0x80) : old)));
}
