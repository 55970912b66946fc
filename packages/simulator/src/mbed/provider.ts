import { randomBytes } from 'node:crypto';
import type { Body } from '@parsec-conformance/codec';
import { digest, hashNamed } from '../crypto/hashes.js';
import type { Handler, Handlers } from '../handler.js';
import { invalidArgument, notSupported, refuse } from '../refusal.js';
import { bytesOf, textOf } from '../request/body.js';
import { serviceLimitBytes } from '../request/frame.js';
import { aeadHandlers } from './aead.js';
import { readAlgorithm } from './algorithm.js';
import { asymmetricEncryptionHandlers } from './asymmetric-encryption.js';
import { isPublicKey } from './attributes.js';
import { canDoCrypto } from './can-do-crypto.js';
import { keyManagementHandlers } from './key-management.js';
import { formOf, readEccKey } from './key-material.js';
import { useKey } from './policy.js';
import { signatureHandlers } from './signatures.js';

export const mbedProviderId = 1;

function hashOfInput(body: Body): Buffer {
  return digest(hashNamed(textOf(body, 'alg')), bytesOf(body, 'input'));
}

const rawKeyAgreement: Handler = (body, { ownKeys }) => {
  const algorithm = readAlgorithm('key_agreement', body['alg']);
  const { attributes, material } = useKey(ownKeys(), textOf(body, 'private_key_name'), 'derive', algorithm);
  const { curve, data } = material;
  if (!curve) notSupported('the service has no FFDH');
  if (isPublicKey(attributes)) invalidArgument('key agreement needs a key pair');
  const peer = readEccKey(curve.family, curve.bits, true, bytesOf(body, 'peer_key'));
  return { shared_secret: formOf(curve).agree(curve, data, peer.data) };
};

/** What ListOpcodes lists. Hashes and random bytes need no credentials. */
export const mbedHandlers: Handlers = {
  ...keyManagementHandlers,
  ...signatureHandlers,
  ...asymmetricEncryptionHandlers,
  ...aeadHandlers,
  PsaRawKeyAgreement: rawKeyAgreement,
  CanDoCrypto: canDoCrypto,
  PsaHashCompute: (body) => ({ hash: hashOfInput(body) }),
  PsaHashCompare: (body) =>
    hashOfInput(body).equals(bytesOf(body, 'hash'))
      ? {}
      : refuse('PsaErrorInvalidSignature', 'the hash differs'),
  PsaGenerateRandom(body) {
    const size = Number(textOf(body, 'size'));
    if (size > serviceLimitBytes) refuse('ResponseTooLarge', 'the limit is 1 MiB of random bytes');
    return { random_bytes: randomBytes(size) };
  },
};
