// Checks a key's work with node:crypto, so that the service is not the judge of its own answers.
import { constants, createPublicKey, getHashes, type KeyObject, publicDecrypt, verify } from 'node:crypto';
import type { Hash, ListedAttributes, SignatureAlgorithm } from 'parsec-node-client';

const jwkCurves: Record<string, string> = {
  'SECP_R1 65': 'P-256',
  'SECP_R1 97': 'P-384',
  'SECP_R1 133': 'P-521',
  'SECP_K1 65': 'secp256k1',
};

/** Node's name for a hash, if it has that hash. */
export function nodeHash(hash: Hash): string | undefined {
  const name = String(hash).toLowerCase().replace('sha_', 'sha').replace('_', '-');
  return getHashes().includes(name) ? name : undefined;
}

/** Reads the PSA export format. Gives nothing for a curve that Node cannot take as a bare point. */
export function readPublicKey(attributes: ListedAttributes, data: Uint8Array): KeyObject | undefined {
  const bytes = Buffer.from(data);
  if (attributes.type.startsWith('RSA')) return createPublicKey({ key: bytes, format: 'der', type: 'pkcs1' });
  const crv = 'family' in attributes ? jwkCurves[`${attributes.family} ${bytes.length}`] : undefined;
  if (crv === undefined) return undefined;
  const middle = (bytes.length + 1) / 2;
  const [x, y] = [bytes.toString('base64url', 1, middle), bytes.toString('base64url', middle)];
  return createPublicKey({ key: { kty: 'EC', crv, x, y }, format: 'jwk' });
}

export interface Signed {
  algorithm: SignatureAlgorithm;
  hash: string;
  message: Uint8Array;
  digest: Buffer;
  signature: Uint8Array;
}

export function isValidSignature(
  key: KeyObject,
  { algorithm, hash, message, digest, signature }: Signed,
): boolean {
  try {
    if (algorithm.name === 'RSA_PKCS1V15_SIGN_RAW') return publicDecrypt(key, signature).equals(digest);
    const padding = algorithm.name === 'RSA_PSS' ? constants.RSA_PKCS1_PSS_PADDING : undefined;
    return verify(hash, message, { key, padding, dsaEncoding: 'ieee-p1363' }, signature);
  } catch {
    // OpenSSL throws for some malformed signatures and returns false for others.
    return false;
  }
}
