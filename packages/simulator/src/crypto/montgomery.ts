// X25519 and X448. Their keys are little-endian.
import { createPrivateKey, createPublicKey, diffieHellman, type KeyObject, randomBytes } from 'node:crypto';
import { invalidArgument } from '../refusal.js';
import type { Curve, CurveForm } from './curves.js';
import { derTags, writeDer } from './der.js';
import { toBytes, toInteger } from './integers.js';

function algorithmOf(curve: Curve): Buffer {
  const oid = Buffer.from(curve.name === 'x25519' ? '2b656e' : '2b656f', 'hex');
  return writeDer(derTags.sequence, writeDer(derTags.oid, oid));
}

function privateKeyObject(curve: Curve, privateKey: Buffer): KeyObject {
  const wrapped = writeDer(derTags.octetString, writeDer(derTags.octetString, privateKey));
  const key = writeDer(
    derTags.sequence,
    writeDer(derTags.integer, Buffer.of(0)),
    algorithmOf(curve),
    wrapped,
  );
  return createPrivateKey({ key, format: 'der', type: 'pkcs8' });
}

/** Changes the bytes as a number, without the bit that X25519 does not use. */
function rewrite(curve: Curve, data: Buffer, change: (value: bigint) => bigint): Buffer {
  const value = BigInt.asUintN(curve.bits, toInteger(Buffer.from(data).reverse()));
  return toBytes(change(value), curve.bytes).reverse();
}

export const montgomery: CurveForm = {
  generate: (curve) => montgomery.readPrivate(curve, randomBytes(curve.bytes)),
  readPrivate(curve, data) {
    const cofactor = curve.name === 'x25519' ? 8n : 4n;
    return rewrite(curve, data, (value) => (value - (value % cofactor)) | (1n << BigInt(curve.bits - 1)));
  },
  readPublic(curve, data) {
    try {
      // OpenSSL refuses a point of low order only when it is used.
      montgomery.agree(curve, montgomery.generate(curve), data);
    } catch {
      invalidArgument('the public key is a point of low order');
    }
    return rewrite(curve, data, (value) => value);
  },
  publicOf: (curve, privateKey) =>
    createPublicKey(privateKeyObject(curve, privateKey))
      .export({ format: 'der', type: 'spki' })
      .subarray(-curve.bytes),
  agree(curve, privateKey, peer) {
    const key = writeDer(
      derTags.sequence,
      algorithmOf(curve),
      writeDer(derTags.bitString, Buffer.of(0), peer),
    );
    const publicKey = createPublicKey({ key, format: 'der', type: 'spki' });
    return diffieHellman({ privateKey: privateKeyObject(curve, privateKey), publicKey });
  },
};
