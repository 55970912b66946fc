import type { Body } from '@parsec-conformance/codec';
import type { Curve } from '../crypto/curves.js';
import { hashBytes, rsaHash } from '../crypto/hashes.js';
import { signPkcs1, signPss, verifyPkcs1, verifyPss } from '../crypto/rsa-padding.js';
import { signEcdsa, verifyEcdsa } from '../crypto/weierstrass.js';
import type { Handlers } from '../handler.js';
import type { ApplicationKeys, Key } from '../key-store.js';
import { invalidArgument, refuse } from '../refusal.js';
import { bytesOf, textOf } from '../request/body.js';
import { type Algorithm, readAlgorithm } from './algorithm.js';
import { isPublicKey, type Usage } from './attributes.js';
import { publicKeyOf } from './key-material.js';
import { refuseDeterministicEcdsa, useKey } from './policy.js';

interface Signing {
  key: Key;
  algorithm: Algorithm;
  hashed: Buffer;
}

function readSigning(body: Body, keys: ApplicationKeys, usage: Usage): Signing {
  const algorithm = readAlgorithm('asymmetric_signature', body['alg']);
  const key = useKey(keys, textOf(body, 'key_name'), usage, algorithm);
  const hashed = bytesOf(body, 'hash');
  if (algorithm.hash !== undefined && hashed.length !== hashBytes(algorithm.hash))
    invalidArgument(`a ${algorithm.hash} hash has ${hashBytes(algorithm.hash)} bytes, not ${hashed.length}`);
  if (key.attributes.algorithm.scheme === 'deterministic_ecdsa') refuseDeterministicEcdsa();
  return { key, algorithm, hashed };
}

function checkEcdsaCurve(curve: Curve): void {
  if (curve.family === 'MONTGOMERY') invalidArgument('a Montgomery curve cannot do ECDSA');
}

function sign({ key, algorithm, hashed }: Signing): Buffer {
  if (isPublicKey(key.attributes)) invalidArgument('a public key cannot sign');
  const { rsa, data } = key.material;
  if (rsa) {
    const hash = rsaHash(algorithm.hash);
    return hash && algorithm.scheme === 'rsa_pss' ? signPss(rsa, hash, hashed) : signPkcs1(rsa, hash, hashed);
  }
  const curve = key.material.curve as Curve;
  checkEcdsaCurve(curve);
  return signEcdsa(curve, data, hashed);
}

function verifies({ key, algorithm, hashed }: Signing, signature: Buffer): boolean {
  const { rsa } = key.material;
  if (rsa) {
    const hash = rsaHash(algorithm.hash);
    if (signature.length !== rsa.bytes) return false;
    if (hash && algorithm.scheme === 'rsa_pss') return verifyPss(rsa, hash, hashed, signature);
    return verifyPkcs1(rsa, hash, hashed, signature);
  }
  const curve = key.material.curve as Curve;
  if (signature.length !== 2 * curve.bytes) return false;
  checkEcdsaCurve(curve);
  return verifyEcdsa(curve, publicKeyOf(key.material) as Buffer, hashed, signature);
}

export const signatureHandlers: Handlers = {
  PsaSignHash: (body, { ownKeys }) => ({ signature: sign(readSigning(body, ownKeys(), 'sign_hash')) }),
  PsaVerifyHash(body, { ownKeys }) {
    if (verifies(readSigning(body, ownKeys(), 'verify_hash'), bytesOf(body, 'signature'))) return {};
    refuse('PsaErrorInvalidSignature', 'the signature is not that of this hash and key');
  },
};
