// What the service checks in key attributes before Mbed TLS sees them.
import type { Body } from '@parsec-conformance/codec';
import { invalidArgument, notSupported } from '../refusal.js';
import { chosen } from '../request/body.js';
import { type Algorithm, readAlgorithm } from './algorithm.js';

export type Usage =
  | 'export'
  | 'encrypt'
  | 'decrypt'
  | 'sign_hash'
  | 'sign_message'
  | 'verify_hash'
  | 'verify_message'
  | 'derive';

export interface Attributes {
  /** The field of the KeyType message, such as `ecc_key_pair`. */
  type: string;
  /** Of an elliptic curve. */
  family: string | undefined;
  bits: number;
  usage: Record<Usage, boolean>;
  algorithm: Algorithm;
  /** As ListKeys gives them. */
  body: Body;
}

/** Reads the `attributes` of a request. */
export function readAttributes(request: Body): Attributes {
  const given = request['attributes'] as Body;
  const policy = given['key_policy'] as Body;
  const [type, parameters] = chosen(given['key_type']);
  const usage = { ...(policy['key_usage_flags'] as Record<Usage, boolean>) };
  usage.sign_message ||= usage.sign_hash;
  usage.verify_message ||= usage.verify_hash;
  return {
    type,
    family: (parameters as Body)['curve_family'] as string | undefined,
    bits: given['key_bits'] as number,
    usage,
    algorithm: readAlgorithm(...chosen(policy['key_algorithm'])),
    body: { ...given, key_policy: { ...policy, key_usage_flags: usage } },
  };
}

export function isPublicKey({ type }: Attributes): boolean {
  return type.endsWith('_public_key');
}

export function checkRsaSize({ type, bits }: Attributes): void {
  if (type.startsWith('rsa_') && ![1024, 2048, 4096].includes(bits))
    invalidArgument(`an RSA key has 1024, 2048 or 4096 bits, not ${bits}`);
}

/** A family that is not here takes any size at this stage. */
const curveSizes: Readonly<Record<string, readonly number[]>> = {
  // 284 is the service's typing error for 384.
  SECP_R1: [192, 224, 256, 284, 521],
  SECP_K1: [192, 224, 256],
  SECT_K1: [233, 239, 283, 409, 571],
  SECT_R1: [233, 283, 409, 571],
  BRAINPOOL_P_R1: [192, 224, 256, 320, 384, 512],
  MONTGOMERY: [255, 448],
};

export function checkCurve({ family = '', bits }: Attributes): void {
  if (family === 'FRP') notSupported('Mbed Crypto has no FRP curve');
  if (bits === 0 || (curveSizes[family]?.includes(bits) ?? true)) return;
  const isP384 = family === 'SECP_R1' && bits === 384;
  const hint = isP384 ? ', which is its bug; such a key can be imported with key_bits 0' : '';
  invalidArgument(`the service refuses ${family} keys of ${bits} bits${hint}`);
}

const deprecatedHashes = ['MD2', 'MD4', 'MD5', 'SHA_1'];
const deprecatedCurveSizes: Readonly<Record<string, number>> = {
  BRAINPOOL_P_R1: 160,
  SECT_R1: 163,
  SECT_K1: 163,
};

export function isDeprecated({ type, family = '', bits, algorithm }: Attributes): boolean {
  if (type === 'des' || type === 'arc4' || deprecatedHashes.includes(algorithm.hash ?? '')) return true;
  // The service lists weak curves for public keys only, which cannot be generated anyway.
  return type === 'ecc_public_key' && (family.endsWith('_R2') || deprecatedCurveSizes[family] === bits);
}
