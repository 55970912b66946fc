import type { Body } from '@parsec-conformance/codec';
import { type Hash, hashBytes, rsaHash } from '../crypto/hashes.js';
import type { RsaKey } from '../crypto/rsa-key.js';
import { decryptOaep, decryptPkcs1, encryptOaep, encryptPkcs1 } from '../crypto/rsa-padding.js';
import type { Handlers } from '../handler.js';
import type { ApplicationKeys } from '../key-store.js';
import { invalidArgument } from '../refusal.js';
import { bytesOf, textOf } from '../request/body.js';
import { readAlgorithm } from './algorithm.js';
import { useKey } from './policy.js';

interface Encryption {
  rsa: RsaKey;
  /** Absent with PKCS #1 v1.5. */
  hash: Hash | undefined;
  label: Buffer;
  input: Buffer;
}

function readEncryption(body: Body, keys: ApplicationKeys, usage: 'encrypt' | 'decrypt'): Encryption {
  const algorithm = readAlgorithm('asymmetric_encryption', body['alg']);
  const { material } = useKey(keys, textOf(body, 'key_name'), usage, algorithm);
  const field = usage === 'encrypt' ? 'plaintext' : 'ciphertext';
  const [label, input] = [bytesOf(body, 'salt'), bytesOf(body, field)];
  if (algorithm.hash === undefined && label.length > 0) invalidArgument('PKCS #1 v1.5 takes no salt');
  if (input.length === 0) invalidArgument(`the ${field} is empty`);
  const rsa = material.rsa as RsaKey;
  // The service works out the size of the output first, even for a hash that it lacks.
  if (usage === 'decrypt' && rsa.bytes <= 2 * (hashBytes(algorithm.hash ?? '') ?? 0))
    invalidArgument('the hash is too long for the key; the real service panics at this request');
  return { rsa, hash: rsaHash(algorithm.hash), label, input };
}

export const asymmetricEncryptionHandlers: Handlers = {
  PsaAsymmetricEncrypt(body, { ownKeys }) {
    const { rsa, hash, label, input } = readEncryption(body, ownKeys(), 'encrypt');
    return {
      ciphertext: hash ? encryptOaep(rsa, hash, label, input) : encryptPkcs1(rsa, input),
    };
  },
  PsaAsymmetricDecrypt(body, { ownKeys }) {
    const { rsa, hash, label, input } = readEncryption(body, ownKeys(), 'decrypt');
    if (!rsa.privateDer) invalidArgument('a public key cannot decrypt');
    if (input.length !== rsa.bytes)
      invalidArgument(`the ciphertext has ${input.length} bytes, not ${rsa.bytes}`);
    return {
      plaintext: hash ? decryptOaep(rsa, hash, label, input) : decryptPkcs1(rsa, input),
    };
  },
};
