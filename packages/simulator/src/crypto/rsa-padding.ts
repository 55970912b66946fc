// The four schemes of RFC 8017, with the status that Mbed TLS gives for each failure.
import { randomBytes, randomInt } from 'node:crypto';
import { invalidArgument, refuse } from '../refusal.js';
import { derTags, writeDer } from './der.js';
import { digest, type Hash } from './hashes.js';
import { toBytes, xor } from './integers.js';
import type { RsaKey } from './rsa-key.js';

const leastPkcs1Padding = 8;

/** XORs the bytes with MGF1 of the seed. */
function mask(bytes: Buffer, seed: Buffer, hash: Hash): Buffer {
  const length = Math.ceil(bytes.length / hash.bytes);
  const blocks = Array.from({ length }, (_, counter) => digest(hash, seed, toBytes(BigInt(counter), 4)));
  return xor(bytes, Buffer.concat(blocks));
}

function pkcs1Block(key: RsaKey, type: number, content: Buffer, paddingByte: () => number): Buffer {
  const length = key.bytes - 3 - content.length;
  if (length < leastPkcs1Padding) invalidArgument('the input is too long for the key');
  return Buffer.from([0, type, ...Array.from({ length }, paddingByte), 0, ...content]);
}

function pkcs1SignatureBlock(key: RsaKey, hash: Hash | undefined, hashed: Buffer): Buffer {
  if (!hash) return pkcs1Block(key, 1, hashed, () => 0xff);
  const oid = writeDer(derTags.oid, Buffer.from(hash.oid, 'hex'));
  const algorithm = writeDer(derTags.sequence, oid, writeDer(derTags.null));
  return pkcs1SignatureBlock(
    key,
    undefined,
    writeDer(derTags.sequence, algorithm, writeDer(derTags.octetString, hashed)),
  );
}

/** Without a hash, the bytes are signed as they are. */
export function signPkcs1(key: RsaKey, hash: Hash | undefined, hashed: Buffer): Buffer {
  return key.privateOperation(pkcs1SignatureBlock(key, hash, hashed));
}

export function verifyPkcs1(key: RsaKey, hash: Hash | undefined, hashed: Buffer, signature: Buffer): boolean {
  return pkcs1SignatureBlock(key, hash, hashed).equals(key.publicOperation(signature));
}

/** As long as the hash, if the key has room. */
function pssSaltBytes(key: RsaKey, hash: Hash): number {
  return Math.min(hash.bytes, key.bytes - hash.bytes - 2);
}

function pssBlock(key: RsaKey, hash: Hash, hashed: Buffer, salt: Buffer): Buffer {
  const seed = digest(hash, Buffer.alloc(8), hashed, salt);
  const zeros = Buffer.alloc(key.bytes - hash.bytes - salt.length - 2);
  const masked = mask(Buffer.concat([zeros, Buffer.of(1), salt]), seed, hash);
  masked.writeUInt8(masked.readUInt8() & 0x7f);
  return Buffer.concat([masked, seed, Buffer.of(0xbc)]);
}

export function signPss(key: RsaKey, hash: Hash, hashed: Buffer): Buffer {
  const saltBytes = pssSaltBytes(key, hash);
  if (saltBytes < hash.bytes - 2) invalidArgument('the hash is too long for the key');
  return key.privateOperation(pssBlock(key, hash, hashed, randomBytes(saltBytes)));
}

export function verifyPss(key: RsaKey, hash: Hash, hashed: Buffer, signature: Buffer): boolean {
  const block = key.publicOperation(signature);
  if (block.at(-1) !== 0xbc) return false;
  const saltBytes = pssSaltBytes(key, hash);
  if (block.readUInt8() > 0x7f || saltBytes < 0)
    invalidArgument('the signature is not a PSS block for this key');
  const seedStart = key.bytes - hash.bytes - 1;
  const unmasked = mask(block.subarray(0, seedStart), block.subarray(seedStart, -1), hash);
  return block.equals(pssBlock(key, hash, hashed, unmasked.subarray(seedStart - saltBytes)));
}

function badPadding(): never {
  refuse('PsaErrorInvalidPadding', 'the ciphertext was not made with this key, algorithm and salt');
}

export function encryptPkcs1(key: RsaKey, plaintext: Buffer): Buffer {
  return key.publicOperation(pkcs1Block(key, 2, plaintext, () => randomInt(1, 256)));
}

export function decryptPkcs1(key: RsaKey, ciphertext: Buffer): Buffer {
  const block = key.privateOperation(ciphertext);
  const paddingEnd = block.indexOf(0, 2);
  if (block.readUInt16BE() !== 2 || paddingEnd < 2 + leastPkcs1Padding) badPadding();
  return block.subarray(paddingEnd + 1);
}

function oaepRoom(key: RsaKey, hash: Hash, plaintextBytes: number): number {
  const room = key.bytes - 2 * hash.bytes - 2 - plaintextBytes;
  return room < 0 ? invalidArgument('the input or the hash is too long for the key') : room;
}

export function encryptOaep(key: RsaKey, hash: Hash, label: Buffer, plaintext: Buffer): Buffer {
  const zeros = Buffer.alloc(oaepRoom(key, hash, plaintext.length));
  const seed = randomBytes(hash.bytes);
  const masked = mask(Buffer.concat([digest(hash, label), zeros, Buffer.of(1), plaintext]), seed, hash);
  return key.publicOperation(Buffer.concat([Buffer.of(0), mask(seed, masked, hash), masked]));
}

export function decryptOaep(key: RsaKey, hash: Hash, label: Buffer, ciphertext: Buffer): Buffer {
  oaepRoom(key, hash, 0);
  const block = key.privateOperation(ciphertext);
  const masked = block.subarray(1 + hash.bytes);
  const content = mask(masked, mask(block.subarray(1, 1 + hash.bytes), masked, hash), hash);
  const padded = content.subarray(hash.bytes);
  const marker = padded.findIndex((byte) => byte !== 0);
  const hasLabel = content.subarray(0, hash.bytes).equals(digest(hash, label));
  if (block[0] !== 0 || !hasLabel || padded[marker] !== 1) badPadding();
  return padded.subarray(marker + 1);
}
