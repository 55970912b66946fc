// node:crypto has neither GCM nor CCM for Camellia, nor GCM with a very long nonce, so those are built on its ECB.
import { type CipherCCMTypes, createCipheriv } from 'node:crypto';
import { toBytes, toInteger, xor } from './integers.js';

export interface AeadInput {
  /** `aes`, `camellia` or `chacha20`. */
  cipher: string;
  /** `CCM`, `GCM` or `CHACHA20_POLY1305`. */
  mode: string;
  key: Buffer;
  nonce: Buffer;
  additionalData: Buffer;
  tagBytes: number;
}

export interface Sealed {
  ciphertext: Buffer;
  tag: Buffer;
}

const blockBytes = 16;
const longestOpenSslNonce = 128;

function padded(bytes: Buffer): Buffer {
  return Buffer.concat([bytes], Math.ceil(bytes.length / blockBytes) * blockBytes);
}

function encryptBlocks({ cipher, key }: AeadInput, mode: 'ecb' | 'cbc', blocks: Buffer): Buffer {
  const iv = mode === 'cbc' ? Buffer.alloc(blockBytes) : null;
  return createCipheriv(`${cipher}-${8 * key.length}-${mode}`, key, iv).update(blocks);
}

/** Counter mode. The first block of the key stream masks the tag, and the rest the text. */
function counterMode(input: AeadInput, first: Buffer, text: Buffer): { tagMask: Buffer; ciphertext: Buffer } {
  const counters = Buffer.alloc(blockBytes + padded(text).length, first);
  for (let index = 1; index * blockBytes < counters.length; index += 1)
    counters.writeUInt32BE((first.readUInt32BE(12) + index) >>> 0, index * blockBytes + 12);
  const stream = encryptBlocks(input, 'ecb', counters);
  return { tagMask: stream, ciphertext: xor(text, stream.subarray(blockBytes)) };
}

function ghash(hashKey: bigint, first: Buffer, second: Buffer): Buffer {
  const lengths = [first, second].map(({ length }) => toBytes(BigInt(8 * length), 8));
  const blocks = Buffer.concat([padded(first), padded(second), ...lengths]);
  const multiples = [hashKey];
  for (let last = hashKey; multiples.length < 128; multiples.push(last))
    last = (last >> 1n) ^ (last & 1n ? 0xe1n << 120n : 0n);
  let sum = 0n;
  for (let start = 0; start < blocks.length; start += blockBytes) {
    const bits = (sum ^ toInteger(blocks.subarray(start, start + blockBytes))).toString(2).padStart(128, '0');
    sum = multiples.reduce(
      (product, multiple, index) => (bits[index] === '1' ? product ^ multiple : product),
      0n,
    );
  }
  return toBytes(sum, blockBytes);
}

function sealGcm(input: AeadInput, plaintext: Buffer): Sealed {
  const { nonce, additionalData } = input;
  const hashKey = toInteger(encryptBlocks(input, 'ecb', Buffer.alloc(blockBytes)));
  const first =
    nonce.length === 12 ? Buffer.from([...nonce, 0, 0, 0, 1]) : ghash(hashKey, Buffer.alloc(0), nonce);
  const { tagMask, ciphertext } = counterMode(input, first, plaintext);
  return { ciphertext, tag: xor(ghash(hashKey, additionalData, ciphertext), tagMask) };
}

function sealCcm(input: AeadInput, plaintext: Buffer): Sealed {
  const { nonce, additionalData, tagBytes } = input;
  const lengthBytes = blockBytes - 1 - nonce.length;
  const block = (flags: number, count: number): Buffer =>
    Buffer.from([flags | (lengthBytes - 1), ...nonce, ...toBytes(BigInt(count), lengthBytes)]);
  const hasData = additionalData.length > 0;
  const first = block((hasData ? 0x40 : 0) | ((tagBytes - 2) << 2), plaintext.length);
  const data = hasData
    ? Buffer.concat([toBytes(BigInt(additionalData.length), 2), additionalData])
    : additionalData;
  const chain = encryptBlocks(input, 'cbc', Buffer.concat([first, padded(data), padded(plaintext)]));
  const { tagMask, ciphertext } = counterMode(input, block(0, 0), plaintext);
  return { ciphertext, tag: xor(chain.subarray(-blockBytes), tagMask) };
}

function sealWithOpenSsl(input: AeadInput, plaintext: Buffer): Sealed {
  const { cipher, mode, key, nonce, additionalData, tagBytes } = input;
  const name = cipher === 'aes' ? `aes-${8 * key.length}-${mode.toLowerCase()}` : 'chacha20-poly1305';
  const authTagLength = mode === 'CCM' ? tagBytes : blockBytes;
  const sealer = createCipheriv(name as CipherCCMTypes, key, nonce, { authTagLength });
  sealer.setAAD(additionalData, { plaintextLength: plaintext.length });
  return { ciphertext: Buffer.concat([sealer.update(plaintext), sealer.final()]), tag: sealer.getAuthTag() };
}

/** The lengths have to be valid for the mode. */
export function seal(input: AeadInput, plaintext: Buffer): Sealed {
  const { cipher, mode, nonce, tagBytes } = input;
  // OpenSSL's CCM gives no tag for some empty buffers.
  const isEmptyCcm = mode === 'CCM' && plaintext.length === 0;
  const isBuiltIn = cipher !== 'camellia' && nonce.length <= longestOpenSslNonce && !isEmptyCcm;
  const sealer = isBuiltIn ? sealWithOpenSsl : mode === 'GCM' ? sealGcm : sealCcm;
  const { ciphertext, tag } = sealer(input, plaintext);
  return { ciphertext, tag: tag.subarray(0, tagBytes) };
}

/** All three modes XOR a key stream, so sealing undoes itself. That allows the tag lengths that OpenSSL refuses. */
export function open(input: AeadInput, { ciphertext, tag }: Sealed): Buffer | undefined {
  const plaintext = seal(input, ciphertext).ciphertext;
  return seal(input, plaintext).tag.equals(tag) ? plaintext : undefined;
}
