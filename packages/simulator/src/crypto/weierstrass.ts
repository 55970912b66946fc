// ECDH and ECDSA. node:crypto cannot sign a ready-made hash, so its ECDH multiplies the points and the rest is here.
import { createECDH, ECDH, generateKeyPairSync } from 'node:crypto';
import { invalidArgument } from '../refusal.js';
import type { Curve, CurveForm } from './curves.js';
import { derChildren, derInteger, readDer } from './der.js';
import { bitLength, modularInverse, modulo, toBytes, toInteger } from './integers.js';

const uncompressed = 4;

interface Parameters {
  prime: bigint;
  order: bigint;
}

const knownParameters = new Map<Curve, Parameters>();

/** OpenSSL writes them into a key on request, which saves a table of constants. */
function parametersOf(curve: Curve): Parameters {
  const known = knownParameters.get(curve);
  if (known) return known;
  const { publicKey } = generateKeyPairSync('ec', {
    namedCurve: curve.name,
    paramEncoding: 'explicit',
    publicKeyEncoding: { type: 'spki', format: 'der' },
    privateKeyEncoding: { type: 'sec1', format: 'der' },
  });
  const [algorithm] = derChildren(readDer(publicKey));
  const [, field, , , order] = derChildren(derChildren(algorithm)[1]);
  const parameters = { prime: derInteger(derChildren(field)[1]), order: derInteger(order) };
  knownParameters.set(curve, parameters);
  return parameters;
}

function withScalar(curve: Curve, scalar: Buffer): ECDH {
  const ecdh = createECDH(curve.name);
  ecdh.setPrivateKey(scalar);
  return ecdh;
}

function coordinates(curve: Curve, point: Buffer): [bigint, bigint] {
  return [toInteger(point.subarray(1, 1 + curve.bytes)), toInteger(point.subarray(1 + curve.bytes))];
}

export const weierstrass: CurveForm = {
  generate(curve) {
    const ecdh = createECDH(curve.name);
    ecdh.generateKeys();
    return toBytes(toInteger(ecdh.getPrivateKey()), curve.bytes);
  },
  readPrivate(curve, data) {
    const scalar = toInteger(data);
    if (scalar === 0n || scalar >= parametersOf(curve).order)
      invalidArgument('the private key is out of range');
    return data;
  },
  readPublic(curve, data) {
    if (data[0] !== uncompressed) invalidArgument('the public key is not an uncompressed point');
    try {
      return ECDH.convertKey(data, curve.name) as Buffer;
    } catch {
      invalidArgument(`the public key is not a point on ${curve.name}`);
    }
  },
  publicOf: (curve, privateKey) => withScalar(curve, privateKey).getPublicKey(),
  agree: (curve, privateKey, peer) => withScalar(curve, privateKey).computeSecret(peer),
};

/** The leftmost bits of the hash, as many as the order has. */
function hashToInteger(hashed: Buffer, order: bigint): bigint {
  return toInteger(hashed) >> BigInt(Math.max(0, 8 * hashed.length - bitLength(order)));
}

/** Gives r and s side by side. */
export function signEcdsa(curve: Curve, privateKey: Buffer, hashed: Buffer): Buffer {
  const { order } = parametersOf(curve);
  const nonce = weierstrass.generate(curve);
  const r = coordinates(curve, weierstrass.publicOf(curve, nonce))[0] % order;
  const sum = hashToInteger(hashed, order) + r * toInteger(privateKey);
  const s = (modularInverse(toInteger(nonce), order) * sum) % order;
  if (r === 0n || s === 0n) return signEcdsa(curve, privateKey, hashed);
  return Buffer.concat([toBytes(r, curve.bytes), toBytes(s, curve.bytes)]);
}

/** The x of factor × (point + multiple × G), unless that is the point at infinity. */
function xOfSum(curve: Curve, point: Buffer, multiple: bigint, factor: bigint): bigint | undefined {
  const { prime, order } = parametersOf(curve);
  const times = (scalar: bigint, base: Buffer): bigint =>
    toInteger(weierstrass.agree(curve, toBytes(scalar % order), base));
  if (multiple === 0n) return times(factor, point);
  const [x1, y1] = coordinates(curve, point);
  const [x2, y2] = coordinates(curve, weierstrass.publicOf(curve, toBytes(multiple)));
  if (x1 === x2) return y1 === y2 ? times(2n * factor, point) : undefined;
  const slope = (y2 - y1) * modularInverse(x2 - x1, prime);
  const x = modulo(slope * slope - x1 - x2, prime);
  const y = modulo(slope * (x1 - x) - y1, prime);
  return times(
    factor,
    Buffer.concat([Buffer.of(uncompressed), toBytes(x, curve.bytes), toBytes(y, curve.bytes)]),
  );
}

export function verifyEcdsa(curve: Curve, publicKey: Buffer, hashed: Buffer, signature: Buffer): boolean {
  const { order } = parametersOf(curve);
  const [r, s] = [toInteger(signature.subarray(0, curve.bytes)), toInteger(signature.subarray(curve.bytes))];
  if (r === 0n || s === 0n || r >= order || s >= order) return false;
  // (e/s)G + (r/s)Q, written as (r/s)(Q + (e/r)G) because ECDH gives only the x of a product.
  const multiple = (hashToInteger(hashed, order) * modularInverse(r, order)) % order;
  const x = xOfSum(curve, publicKey, multiple, r * modularInverse(s, order));
  return x !== undefined && x % order === r;
}
