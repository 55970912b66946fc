import type { Body } from '@parsec-conformance/codec';
import { type AeadInput, open, seal } from '../crypto/aead-modes.js';
import type { Handlers } from '../handler.js';
import type { ApplicationKeys } from '../key-store.js';
import { invalidArgument, notSupported, refuse } from '../refusal.js';
import { bytesOf, textOf } from '../request/body.js';
import { readAlgorithm } from './algorithm.js';
import { fullTagBytes, useKey } from './policy.js';

const longestCcmData = 0xfeff;

function checkLengths({ mode, nonce, tagBytes, additionalData }: AeadInput, textBytes: number): void {
  if (mode === 'CHACHA20_POLY1305') {
    if (nonce.length === 8) notSupported('Mbed Crypto has no ChaCha20-Poly1305 with a nonce of 8 bytes');
    if (nonce.length !== 12) invalidArgument('a ChaCha20-Poly1305 nonce has 12 bytes');
    if (tagBytes !== fullTagBytes) notSupported('Mbed Crypto cannot shorten a Poly1305 tag');
  }
  if (tagBytes < 4 || tagBytes > fullTagBytes) invalidArgument('a tag has 4 to 16 bytes');
  if (mode !== 'CCM') return;
  if (nonce.length < 7 || nonce.length > 13) invalidArgument('a CCM nonce has 7 to 13 bytes');
  if (tagBytes % 2 === 1) invalidArgument('a CCM tag has an even length');
  if (additionalData.length > longestCcmData)
    invalidArgument(`CCM takes ${longestCcmData} bytes of additional data`);
  if (textBytes >= 256 ** (15 - nonce.length))
    invalidArgument('the text is too long for a CCM nonce of this length');
}

function readAead(body: Body, keys: ApplicationKeys, usage: 'encrypt' | 'decrypt', text: Buffer): AeadInput {
  const algorithm = readAlgorithm('aead', body['alg']);
  const { attributes, material } = useKey(keys, textOf(body, 'key_name'), usage, algorithm);
  const input = {
    cipher: attributes.type,
    mode: algorithm.scheme as string,
    key: material.data,
    nonce: bytesOf(body, 'nonce'),
    additionalData: bytesOf(body, 'additional_data'),
    tagBytes: algorithm.tagBytes ?? fullTagBytes,
  };
  if (text.length === 0 || input.nonce.length === 0) invalidArgument('the text or the nonce is empty');
  checkLengths(input, text.length - (usage === 'decrypt' ? input.tagBytes : 0));
  return input;
}

export const aeadHandlers: Handlers = {
  PsaAeadEncrypt(body, { ownKeys }) {
    const plaintext = bytesOf(body, 'plaintext');
    const { ciphertext, tag } = seal(readAead(body, ownKeys(), 'encrypt', plaintext), plaintext);
    return { ciphertext: Buffer.concat([ciphertext, tag]) };
  },
  PsaAeadDecrypt(body, { ownKeys }) {
    const sealed = bytesOf(body, 'ciphertext');
    const input = readAead(body, ownKeys(), 'decrypt', sealed);
    const tagStart = sealed.length - input.tagBytes;
    if (tagStart < 0) invalidArgument('the ciphertext is shorter than its tag');
    const plaintext = open(input, {
      ciphertext: sealed.subarray(0, tagStart),
      tag: sealed.subarray(tagStart),
    });
    return { plaintext: plaintext ?? refuse('PsaErrorInvalidSignature', 'the tag is wrong') };
  },
};
