// Which algorithms, key types and sizes go together, by the book's pages on algorithms and key attributes.
import type { Body, Value } from '@parsec-conformance/codec';
import { chosen } from './shapes.js';

const digestSizes: Record<string, number | undefined> = {
  MD2: 16,
  MD4: 16,
  MD5: 16,
  RIPEMD160: 20,
  SHA_1: 20,
};

/** Undefined for the wildcard, and for no hash. */
export function digestBytes(hash: Value | undefined): number | undefined {
  if (typeof hash !== 'string' || hash === 'ANY') return undefined;
  return digestSizes[hash] ?? Number(hash.slice(-3)) / 8;
}

export function hashOf(algorithm: Value | undefined): Value | undefined {
  return (chosen(algorithm)[1] as Body)['hash_alg'];
}

export function aeadOf(algorithm: Value | undefined): { mode: string; tagBytes: number; isValid: boolean } {
  const [, aead] = chosen(algorithm);
  if (typeof aead === 'string') return { mode: aead, tagBytes: 16, isValid: true };
  const { aead_alg: mode, tag_length: tagBytes } = aead as { aead_alg: string; tag_length: number };
  const allowed = { CCM: [4, 6, 8, 10, 12, 14, 16], GCM: [4, 8, 12, 13, 14, 15, 16] }[mode];
  return { mode, tagBytes, isValid: allowed?.includes(tagBytes) ?? false };
}

export function macOf(algorithm: Value | undefined): { mode: string; macBytes: number; isValid: boolean } {
  const [kind, fields] = chosen(algorithm) as [string, Body];
  const full = kind === 'truncated' ? fields['mac_alg'] : fields;
  const fullBytes = digestBytes(hashOf(full)) ?? 16;
  const macBytes = (fields['mac_length'] ?? fullBytes) as number;
  return { mode: chosen(full)[0], macBytes, isValid: macBytes >= 4 && macBytes <= fullBytes };
}

const blockCipherKeys = ['aes', 'camellia'];
const rsaKeys = ['rsa_key_pair', 'rsa_public_key'];
const eccKeys = ['ecc_key_pair', 'ecc_public_key'];

function keyTypesFor(kind: string, algorithm: Value): string[] {
  switch (kind) {
    case 'hash':
      return ['raw_data'];
    case 'mac': {
      const { mode, isValid } = macOf(algorithm);
      if (!isValid) return [];
      return mode === 'hmac' ? ['hmac'] : blockCipherKeys;
    }
    case 'cipher':
      if (algorithm === 'STREAM_CIPHER') return ['arc4', 'chacha20'];
      return algorithm === 'XTS' ? [] : [...blockCipherKeys, 'des'];
    case 'aead': {
      const { mode, isValid } = aeadOf(algorithm);
      if (!isValid) return [];
      return mode === 'CHACHA20_POLY1305' ? ['chacha20'] : blockCipherKeys;
    }
    case 'asymmetric_signature':
    case 'asymmetric_encryption':
      return chosen(algorithm)[0].startsWith('rsa') ? rsaKeys : eccKeys;
    case 'key_agreement': {
      const [, agreement] = chosen(algorithm);
      const raw = typeof agreement === 'string' ? agreement : (agreement as Body)['ka_alg'];
      return raw === 'ECDH' ? eccKeys : ['dh_key_pair', 'dh_public_key'];
    }
    default:
      return ['derive'];
  }
}

/** Whether a key of this type can have a policy with this algorithm. */
export function suits(keyType: Value, policyAlgorithm: Value): boolean {
  const [[type, parameters], [kind, algorithm]] = [chosen(keyType), chosen(policyAlgorithm)];
  if (kind === 'none') return true;
  if ((parameters as Body)['curve_family'] === 'MONTGOMERY' && kind !== 'key_agreement') return false;
  return keyTypesFor(kind, algorithm).includes(type);
}

/** By family if the type has one, and otherwise by type. */
const keySizes: Record<string, number[] | undefined> = {
  aes: [128, 192, 256],
  camellia: [128, 192, 256],
  des: [64, 128, 192],
  arc4: [40, 128, 2048],
  chacha20: [256],
  rsa_key_pair: [1024, 2048, 3072, 4096],
  rsa_public_key: [1024, 2048, 3072, 4096],
  SECP_K1: [192, 256],
  SECP_R1: [192, 224, 256, 384, 521],
  SECP_R2: [160],
  SECT_K1: [163, 233, 239, 283, 409, 571],
  SECT_R1: [163, 233, 283, 409, 571],
  SECT_R2: [163],
  BRAINPOOL_P_R1: [160, 192, 224, 256, 320, 384, 512],
  FRP: [256],
  MONTGOMERY: [255, 448],
  RFC7919: [2048, 3072, 4096, 6144, 8192],
};

/** The sizes that a key of this type can have, in bits. Undefined if any whole number of bytes will do. */
export function keySizesOf(keyType: Value): number[] | undefined {
  const [type, parameters] = chosen(keyType);
  return keySizes[(Object.values(parameters as Body)[0] ?? type) as string];
}

export const maxKeyBytes = 8191;

export interface Attributes extends Body {
  key_type: Body;
  key_bits: number;
  key_policy: { key_usage_flags: Body; key_algorithm: Body };
}

export function describesAKey({ key_type, key_bits: bits, key_policy }: Attributes): boolean {
  const hasValidSize =
    keySizesOf(key_type)?.includes(bits) ?? (bits > 0 && bits % 8 === 0 && bits <= 8 * maxKeyBytes);
  return hasValidSize && suits(key_type, key_policy.key_algorithm);
}
