import { createHash } from 'node:crypto';
import { invalidArgument, notSupported } from '../refusal.js';

export interface Hash {
  /** In node:crypto. */
  name: string;
  bytes: number;
  /** In hex, for PKCS #1 v1.5 signatures. */
  oid: string;
}

const nist = '6086480165030402';

/** The hashes that the service's Mbed TLS has, by their name in the protocol. */
const hashes: Readonly<Record<string, Hash>> = {
  MD5: { name: 'md5', bytes: 16, oid: '2a864886f70d0205' },
  RIPEMD160: { name: 'ripemd160', bytes: 20, oid: '2b24030201' },
  SHA_1: { name: 'sha1', bytes: 20, oid: '2b0e03021a' },
  SHA_224: { name: 'sha224', bytes: 28, oid: `${nist}04` },
  SHA_256: { name: 'sha256', bytes: 32, oid: `${nist}01` },
  SHA_384: { name: 'sha384', bytes: 48, oid: `${nist}02` },
  SHA_512: { name: 'sha512', bytes: 64, oid: `${nist}03` },
  SHA3_224: { name: 'sha3-224', bytes: 28, oid: `${nist}07` },
  SHA3_256: { name: 'sha3-256', bytes: 32, oid: `${nist}08` },
  SHA3_384: { name: 'sha3-384', bytes: 48, oid: `${nist}09` },
  SHA3_512: { name: 'sha3-512', bytes: 64, oid: `${nist}0a` },
};

const missingHashBytes: Readonly<Record<string, number>> = {
  MD2: 16,
  MD4: 16,
  SHA_512_224: 28,
  SHA_512_256: 32,
};

/** Known for the hashes that Mbed TLS lacks too: ECDSA needs only the length. */
export function hashBytes(name: string): number | undefined {
  return hashes[name]?.bytes ?? missingHashBytes[name];
}

export function hashNamed(name: string): Hash {
  return hashes[name] ?? notSupported(`Mbed Crypto has no ${name}`);
}

/** RSA has another status for a hash that is missing. */
export function rsaHash(name: string | undefined): Hash | undefined {
  return name === undefined ? undefined : (hashes[name] ?? invalidArgument(`Mbed Crypto has no ${name}`));
}

export function digest(hash: Hash, ...parts: Buffer[]): Buffer {
  return createHash(hash.name).update(Buffer.concat(parts)).digest();
}
