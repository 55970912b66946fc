// The files in which Mbed Crypto keeps keys, one to a file, in the service's working directory.
import { createHash } from 'node:crypto';
import type { Fields, KeyAttributes } from './attributes.js';
import { FormatError } from './byte-reader.js';
import { type Measurement, measureKey } from './key-material.js';
import { renumberAlgorithm, restoreChaCha20Poly1305 } from './psa-algorithms.js';
import { curveFamilyOf, keyTypeOf } from './psa-key-types.js';

/** What a key file says about its key. It holds no key material. */
export interface KeyFileFacts {
  readonly format: 'old' | 'new';
  readonly keyType: Fields;
  readonly usage: number;
  readonly algorithm: number;
  readonly secondAlgorithm: number;
  readonly measured: Measurement;
  /** The same for one key in both formats. A short key could be guessed from it: never print it. */
  readonly keyDigest: string;
}

const at = {
  size: 8,
  keyMagic: 16,
  version: 24,
  type: 32,
  bits: 34,
  usage: 36,
  algorithm: 40,
  secondAlgorithm: 44,
  keyLength: 48,
  key: 52,
} as const;
const longestKeyBytes = 8191;

export function keyFileName(id: number): string {
  return `${id.toString(16).padStart(16, '0')}.psa_its`;
}

export function isKeyFileName(name: string): boolean {
  return /^[\da-f]{16}\.psa_its$/.test(name);
}

function keyMaterial(file: Buffer): Buffer {
  if (file.length < at.key)
    throw new FormatError(file.length === 0 ? 'it is empty' : 'it ends inside its header');
  const magics = file.toString('latin1', 0, 8) + file.toString('latin1', at.keyMagic, at.version);
  if (magics !== 'PSA\0ITS\0PSA\0KEY\0') throw new FormatError('it does not start as a key file does');
  if (file.readUInt32LE(at.version) !== 0) throw new FormatError('its version is not 0');
  const end = at.keyMagic + file.readUInt32LE(at.size);
  const keyLength = file.readUInt32LE(at.keyLength);
  if (end > file.length || at.key + keyLength > end || keyLength > longestKeyBytes) {
    throw new FormatError('a length in its header is more than the file holds');
  }
  return file.subarray(at.key, at.key + keyLength);
}

/** A Montgomery private key is big-endian in the old format, and little-endian in the new. */
function isMontgomeryPair(keyType: Fields): boolean {
  return 'ecc_key_pair' in keyType && curveFamilyOf(keyType) === 'MONTGOMERY';
}

/** Throws a FormatError if no release could load the file. */
export function decodeKeyFile(file: Buffer): KeyFileFacts {
  const material = keyMaterial(file);
  const keyType = keyTypeOf(file.readUInt16LE(at.type));
  if (keyType === undefined) throw new FormatError('its key type is unknown');
  const format = file.readUInt16LE(at.bits) === 0 ? 'old' : 'new';
  const key = format === 'old' && isMontgomeryPair(keyType) ? material.toReversed() : material;
  return {
    format,
    keyType,
    usage: file.readUInt32LE(at.usage),
    algorithm: file.readUInt32LE(at.algorithm),
    secondAlgorithm: file.readUInt32LE(at.secondAlgorithm),
    measured: measureKey(keyType, material),
    keyDigest: createHash('sha256').update(key).digest('base64'),
  };
}

const unmovedUsage = 0x0303; // export, copy, encrypt, decrypt
const movedUsage = 0x1c00; // sign, verify, derive: each now two bits higher
const signHash = 0x1000;
const verifyHash = 0x2000;

const oldSign = 0x0400;
const oldVerify = 0x0800;

export function usageInNewFormat({ format, usage }: KeyFileFacts): number {
  return format === 'new' ? usage : (usage & unmovedUsage) | ((usage & movedUsage) << 2);
}

/** The part of a mapping's policy that releases of the old format wrote or read wrongly, and so never honoured. */
export function lostByOldFormat(
  { usage }: KeyFileFacts,
  policy: KeyAttributes['key_policy'],
): string | undefined {
  const { sign_hash, verify_hash } = policy.key_usage_flags;
  const algorithm = JSON.stringify(policy.key_algorithm);
  if (sign_hash && (usage & oldSign) === 0) return 'sign_hash without sign_message';
  if (verify_hash && (usage & oldVerify) === 0) return 'verify_hash without verify_message';
  if (algorithm.includes('CHACHA20_POLY1305')) return 'ChaCha20-Poly1305';
  return algorithm.includes('aead_with_shortened_tag') ? 'a shortened tag' : undefined;
}

/** Makes an old-format key file what a new-format release writes for the same key. Throws a FormatError. */
export function convertKeyFile(file: Buffer, policy: KeyAttributes['key_policy']): Buffer {
  const facts = decodeKeyFile(file);
  const { keyType, algorithm, secondAlgorithm, measured } = facts;
  const isChaCha = JSON.stringify(policy.key_algorithm).includes('CHACHA20_POLY1305');
  const renumbered = isChaCha ? restoreChaCha20Poly1305(algorithm) : renumberAlgorithm(algorithm);
  const second = renumberAlgorithm(secondAlgorithm);
  if (renumbered === undefined || second === undefined) throw new FormatError('its algorithm is unknown');
  if (measured.bits === undefined) throw new FormatError('its key has a length that its type does not allow');

  // Old releases recorded sign_hash only if sign_message came with it. The mapping has what was asked for.
  const requested = policy.key_usage_flags;
  const asked = (requested.sign_hash ? signHash : 0) | (requested.verify_hash ? verifyHash : 0);

  const converted = Buffer.from(file);
  converted.writeUInt16LE(measured.bits, at.bits);
  converted.writeUInt32LE(usageInNewFormat(facts) | asked, at.usage);
  converted.writeUInt32LE(renumbered, at.algorithm);
  converted.writeUInt32LE(second, at.secondAlgorithm);
  if (isMontgomeryPair(keyType)) keyMaterial(converted).reverse();
  return converted;
}

/** Moves the algorithm to the file's second slot, which Mbed TLS honours and the service does not read. */
export function withAlgorithmInSecondSlot(file: Buffer, firstAlgorithm: number): Buffer {
  const changed = Buffer.from(file);
  changed.writeUInt32LE(file.readUInt32LE(at.algorithm), at.secondAlgorithm);
  changed.writeUInt32LE(firstAlgorithm, at.algorithm);
  return changed;
}
