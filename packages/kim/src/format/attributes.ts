import { ByteReader } from './byte-reader.js';

/** An enum's name, a number, or a message or choice under its field names in proto/. */
export type PlainValue = string | number | Fields;
export interface Fields {
  readonly [field: string]: PlainValue;
}

const usageFlags = [
  'export',
  'copy',
  'cache',
  'encrypt',
  'decrypt',
  'sign_message',
  'verify_message',
  'sign_hash',
  'verify_hash',
  'derive',
] as const;
export type UsageFlags = Readonly<Record<(typeof usageFlags)[number], boolean>>;

/** A key's attributes in the form that ListKeys gives them. */
export interface KeyAttributes {
  readonly key_type: Fields;
  readonly key_bits: number;
  readonly key_policy: { readonly key_usage_flags: UsageFlags; readonly key_algorithm: Fields };
}

export type Lifetime =
  | { readonly kind: 'volatile' | 'persistent' }
  | { readonly kind: 'custom'; readonly persistence: number; readonly location: number };

export interface StoredAttributes {
  readonly lifetime: Lifetime;
  readonly attributes: KeyAttributes;
  /** The bytes that encode both, without any that trail them. */
  readonly attributeBytes: Uint8Array;
}

type Read<T extends PlainValue = PlainValue> = (reader: ByteReader) => T;

// Variants are listed in bincode's order, which is not the numbering of proto/.
function names(field: string, ...variants: string[]): Read<string> {
  return (reader) => reader.variant(field, variants);
}

function choice(field: string, variants: Record<string, Read>): Read<Fields> {
  const entries = Object.entries(variants);
  return (reader) => {
    const [name, read] = reader.variant(field, entries);
    return { [name]: read(reader) };
  };
}

function fields(members: Record<string, Read>): Read<Fields> {
  const entries = Object.entries(members);
  return (reader) => Object.fromEntries(entries.map(([name, read]) => [name, read(reader)]));
}

const unit = fields({});
export const hashNames = [
  'MD2',
  'MD4',
  'MD5',
  'RIPEMD160',
  'SHA_1',
  'SHA_224',
  'SHA_256',
  'SHA_384',
  'SHA_512',
  'SHA_512_224',
  'SHA_512_256',
  'SHA3_224',
  'SHA3_256',
  'SHA3_384',
  'SHA3_512',
] as const;
const hash = names('hash', ...hashNames);
const withHash = fields({ hash_alg: hash });
const withSignHash = fields({
  hash_alg: (reader) => reader.variant('signature hash', [hash, () => 'ANY'])(reader),
});
const fullLengthMac = choice('MAC', { hmac: withHash, cbc_mac: unit, cmac: unit });
const aeadMode = names('AEAD mode', 'CCM', 'GCM', 'CHACHA20_POLY1305');
const rawKeyAgreement = names('key agreement', 'FFDH', 'ECDH');
const keyDerivation = choice('key derivation', {
  hkdf: withHash,
  tls12_prf: withHash,
  tls12_psk_to_ms: withHash,
});

const algorithm = choice('algorithm', {
  none: unit,
  hash,
  mac: choice('MAC form', {
    full_length: fullLengthMac,
    truncated: fields({ mac_alg: fullLengthMac, mac_length: (reader) => reader.u64('MAC length') }),
  }),
  cipher: names(
    'cipher',
    'STREAM_CIPHER',
    'CTR',
    'CFB',
    'OFB',
    'XTS',
    'ECB_NO_PADDING',
    'CBC_NO_PADDING',
    'CBC_PKCS7',
  ),
  aead: choice('AEAD form', {
    aead_with_default_length_tag: aeadMode,
    aead_with_shortened_tag: fields({ aead_alg: aeadMode, tag_length: (reader) => reader.u64('tag length') }),
  }),
  asymmetric_signature: choice('signature algorithm', {
    rsa_pkcs1v15_sign: withSignHash,
    rsa_pkcs1v15_sign_raw: unit,
    rsa_pss: withSignHash,
    ecdsa: withSignHash,
    ecdsa_any: unit,
    deterministic_ecdsa: withSignHash,
  }),
  asymmetric_encryption: choice('encryption algorithm', { rsa_pkcs1v15_crypt: unit, rsa_oaep: withHash }),
  key_agreement: choice('key agreement form', {
    raw: rawKeyAgreement,
    with_key_derivation: fields({ ka_alg: rawKeyAgreement, kdf_alg: keyDerivation }),
  }),
  key_derivation: keyDerivation,
});

const eccKey = fields({
  curve_family: names(
    'curve family',
    'SECP_K1',
    'SECP_R1',
    'SECP_R2',
    'SECT_K1',
    'SECT_R1',
    'SECT_R2',
    'BRAINPOOL_P_R1',
    'FRP',
    'MONTGOMERY',
  ),
});
const dhKey = fields({ group_family: names('group family', 'RFC7919') });

const keyType = choice('key type', {
  raw_data: unit,
  hmac: unit,
  derive: unit,
  aes: unit,
  des: unit,
  camellia: unit,
  arc4: unit,
  chacha20: unit,
  rsa_public_key: unit,
  rsa_key_pair: unit,
  ecc_key_pair: eccKey,
  ecc_public_key: eccKey,
  dh_key_pair: dhKey,
  dh_public_key: dhKey,
});

function readLifetime(reader: ByteReader): Lifetime {
  const kind = reader.variant('lifetime', ['volatile', 'persistent', 'custom'] as const);
  if (kind !== 'custom') return { kind };
  const value = reader.u32('custom lifetime');
  return { kind, persistence: value & 0xff, location: value >>> 8 };
}

/** Decodes the `Attributes` of a mapping, or throws a FormatError. Like the service, it allows trailing bytes. */
export function decodeAttributes(bytes: Uint8Array): StoredAttributes {
  const reader = new ByteReader(bytes);
  const lifetime = readLifetime(reader);
  const attributes = {
    key_type: keyType(reader),
    key_bits: reader.u64('key size'),
    key_policy: {
      key_usage_flags: Object.fromEntries(
        usageFlags.map((flag) => [flag, reader.boolean(`${flag} flag`)]),
      ) as UsageFlags,
      key_algorithm: algorithm(reader),
    },
  };
  return { lifetime, attributes, attributeBytes: Uint8Array.from(bytes.subarray(0, reader.offset)) };
}

const ecdsaVariant = 3;

/** The same attributes with randomised ECDSA, if they have the deterministic kind. */
export function withRandomisedEcdsa(stored: StoredAttributes): StoredAttributes {
  const signature = stored.attributes.key_policy.key_algorithm['asymmetric_signature'];
  const deterministic = typeof signature === 'object' ? signature['deterministic_ecdsa'] : undefined;
  if (typeof deterministic !== 'object') return stored;
  // The variant is followed only by its hash: one u32 for any hash, and two for a specific one.
  const bytes = Buffer.from(stored.attributeBytes);
  bytes.writeUInt32LE(ecdsaVariant, bytes.length - (deterministic['hash_alg'] === 'ANY' ? 8 : 12));
  return decodeAttributes(bytes);
}
