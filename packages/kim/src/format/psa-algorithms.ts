// The PSA Crypto API renumbered its algorithms between the two key file formats.
import type { Release } from '../releases.js';
import { type Fields, hashNames, type PlainValue } from './attributes.js';

type Pair = readonly [old: number, current: number];

const hashes = [0x01, 0x02, 0x03, 0x04, 0x05, 0x08, 0x09, 0x0a, 0x0b, 0x0c, 0x0d, 0x10, 0x11, 0x12, 0x13];
const anyHash = 0xff;
const lengths = Array.from({ length: 64 }, (_, length) => length);

const chaCha20Poly1305 = 0x05100500;

function withHashes([old, current]: Pair, choices: readonly number[] = hashes): Pair[] {
  return choices.map((hash) => [old | hash, current | hash]);
}

/** A MAC or tag length takes six bits: from bit 8 in the old numbers, from bit 16 in the new. */
function withLengths([old, current]: Pair): Pair[] {
  return lengths.map((length) => [(old & ~0x3f00) | (length << 8), (current & ~0x3f0000) | (length << 16)]);
}

function allPairs(): Pair[] {
  const macs: Pair[] = [
    ...withHashes([0x02800000, 0x03800000]),
    [0x02c00001, 0x03c00100],
    [0x02c00002, 0x03c00200],
  ];
  const aeads: Pair[] = [
    [0x06401001, 0x05500100], // CCM
    [0x06401002, 0x05500200], // GCM
    [0x06001005, chaCha20Poly1305],
  ];
  const signatures: Pair[] = [
    [0x10020000, 0x06000200], // RSA PKCS#1 v1.5
    [0x10030000, 0x06000300], // RSA PSS
    [0x10060000, 0x06000600], // ECDSA
    [0x10070000, 0x06000700], // deterministic ECDSA
  ];
  const derivations = [0x100, 0x200, 0x300].flatMap((kind) =>
    withHashes([0x20000000 | kind, 0x08000000 | kind]),
  );
  const agreements: Pair[] = [
    [0x30100000, 0x09010000], // FFDH
    [0x30200000, 0x09020000], // ECDH
  ];
  return [
    [0, 0],
    ...withHashes([0x01000000, 0x02000000]),
    ...macs.flatMap(withLengths),
    ...aeads.flatMap(withLengths),
    ...signatures.flatMap((signature) => withHashes(signature, [...hashes, anyHash])),
    [0x10020000, 0x06000200], // RSA PKCS#1 v1.5 with no hash
    [0x10060000, 0x06000600], // ECDSA with no hash
    [0x12020000, 0x07000200], // RSA PKCS#1 v1.5 encryption
    ...withHashes([0x12030000, 0x07000300]), // RSA OAEP
    ...derivations,
    ...agreements,
    ...agreements.flatMap(([old, current]) =>
      derivations.map((kdf): Pair => [old | kdf[0], current | kdf[1]]),
    ),
  ];
}

const renumbered = new Map(allPairs());
const currentNumbers = new Set(renumbered.values());

/** No release can read a cipher algorithm back from a key file, though some write one. */
export function isCipher(algorithm: number): boolean {
  return algorithm >>> 24 === 0x04;
}

export function isDeterministicEcdsa(algorithm: number): boolean {
  return algorithm >>> 8 === 0x060007;
}

/** Randomised ECDSA with the hash of a deterministic one. */
export function asRandomisedEcdsa(deterministic: number): number {
  return 0x06000600 | (deterministic & 0xff);
}

/** The new number of an algorithm in an old key file, if it is one that a service could have written. */
export function renumberAlgorithm(old: number): number | undefined {
  return renumbered.get(old);
}

/** Old releases had a wrong number for ChaCha20-Poly1305, and wrote at most its tag length. This is the new number. */
export function restoreChaCha20Poly1305(old: number): number | undefined {
  return renumberAlgorithm(old === 0 ? 0x06001005 : 0x06000005 | old);
}

/** Whether a release that uses this format makes sense of the number when it starts. */
export function readsAlgorithm(format: Release['keyFileFormat'], algorithm: number): boolean {
  return (format === 'new' ? currentNumbers : renumbered).has(algorithm);
}

/** Clears the tag length of an AEAD algorithm. */
export function withoutLength(algorithm: number): number {
  return algorithm >>> 24 === 0x05 ? algorithm & ~0x3f0000 : algorithm;
}

const numbersByName: Readonly<Record<string, number>> = {
  none: 0,
  rsa_pkcs1v15_sign: 0x06000200,
  rsa_pkcs1v15_sign_raw: 0x06000200,
  rsa_pss: 0x06000300,
  ecdsa: 0x06000600,
  ecdsa_any: 0x06000600,
  deterministic_ecdsa: 0x06000700,
  rsa_pkcs1v15_crypt: 0x07000200,
  rsa_oaep: 0x07000300,
  CCM: 0x05400100,
  GCM: 0x05400200,
  CHACHA20_POLY1305: 0x05000500,
  ANY: anyHash,
  ...Object.fromEntries(hashNames.map((name, index) => [name, hashes[index] ?? 0])),
};

function namesIn(value: PlainValue): string[] {
  if (typeof value !== 'object') return [String(value)];
  return Object.entries(value).flatMap(([name, member]) => [name, ...namesIn(member)]);
}

/** The new-format number of a mapping's signature, encryption or AEAD algorithm, without any tag length. */
export function algorithmNumber(algorithm: Fields): number | undefined {
  const kinds = ['none', 'asymmetric_signature', 'asymmetric_encryption', 'aead'];
  if (!kinds.some((kind) => kind in algorithm)) return undefined;
  return namesIn(algorithm).reduce((number, name) => number | (numbersByName[name] ?? 0), 0);
}
