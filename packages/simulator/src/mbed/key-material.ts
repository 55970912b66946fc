// Makes and reads key material as Mbed TLS 3.5 does.
import { randomBytes } from 'node:crypto';
import { type Curve, type CurveForm, curves } from '../crypto/curves.js';
import { ffdhPublicKey, generateFfdhKey, isFfdhSize } from '../crypto/ffdh.js';
import { montgomery } from '../crypto/montgomery.js';
import { generateRsaKey, readRsaKeyPair, readRsaPublicKey, type RsaKey } from '../crypto/rsa-key.js';
import { weierstrass } from '../crypto/weierstrass.js';
import { invalidArgument, notSupported, refuse } from '../refusal.js';
import { type Attributes, checkCurve, isPublicKey } from './attributes.js';

export interface KeyMaterial {
  bits: number;
  /** What PsaExportKey gives. */
  data: Buffer;
  /** A function, since that of a DH key takes long to work out. */
  publicKey?: () => Buffer;
  rsa?: RsaKey;
  curve?: Curve;
}

const largestKeyBits = 0xfff8;

const symmetricSizes: Readonly<Record<string, readonly number[]>> = {
  aes: [128, 192, 256],
  camellia: [128, 192, 256],
  des: [64, 128, 192],
  chacha20: [256],
};

export function publicKeyOf(material: KeyMaterial): Buffer | undefined {
  return material.publicKey?.();
}

export function formOf(curve: Curve): CurveForm {
  return curve.family === 'MONTGOMERY' ? montgomery : weierstrass;
}

function checkLargest(bits: number): void {
  if (bits > largestKeyBits) notSupported(`a key has at most ${largestKeyBits} bits`);
}

function checkSymmetricSize(type: string, bits: number): void {
  if (type === 'arc4') notSupported('Mbed Crypto has no ARC4');
  if (bits % 8 !== 0 || symmetricSizes[type]?.includes(bits) === false)
    invalidArgument(`a key of type ${type} cannot have ${bits} bits`);
}

function rsaMaterial(rsa: RsaKey): KeyMaterial {
  return { bits: 8 * rsa.bytes, data: rsa.privateDer ?? rsa.publicDer, publicKey: () => rsa.publicDer, rsa };
}

function findCurve(family: string | undefined, bits: number, bytes?: number): Curve {
  const fits = (curve: Curve): boolean => (bits === 0 ? curve.bytes === bytes : curve.bits === bits);
  const curve = curves.find((known) => known.family === family && fits(known));
  return curve ?? notSupported(`Mbed Crypto has no ${family} curve of this size`);
}

/** With `bits` 0, the length of the data decides the curve. */
export function readEccKey(
  family: string | undefined,
  bits: number,
  isPublic: boolean,
  data: Buffer,
): KeyMaterial {
  const bytes = isPublic && family !== 'MONTGOMERY' ? (data.length - 1) / 2 : data.length;
  if (!Number.isInteger(bytes) || (bits !== 0 && bytes !== Math.ceil(bits / 8)))
    invalidArgument(`${data.length} bytes are not a ${isPublic ? 'public' : 'private'} key of this curve`);
  const curve = findCurve(family, bits, bytes);
  const form = formOf(curve);
  const key = isPublic ? form.readPublic(curve, data) : form.readPrivate(curve, data);
  return {
    bits: curve.bits,
    data: key,
    publicKey: () => (isPublic ? key : form.publicOf(curve, key)),
    curve,
  };
}

function readMaterial(attributes: Attributes, data: Buffer): KeyMaterial {
  const { type, family } = attributes;
  const [bits, isPublic] = [8 * data.length, isPublicKey(attributes)];
  if (type.startsWith('rsa_')) return rsaMaterial(isPublic ? readRsaPublicKey(data) : readRsaKeyPair(data));
  if (type.startsWith('ecc_')) return readEccKey(family, attributes.bits, isPublic, data);
  if (type.startsWith('dh_')) {
    if (!isFfdhSize(bits)) invalidArgument(`no DH group has ${bits} bits`);
    return { bits, data, publicKey: () => (isPublic ? data : ffdhPublicKey(data)) };
  }
  checkSymmetricSize(type, bits);
  return { bits, data };
}

export function importMaterial(attributes: Attributes, data: Buffer): KeyMaterial {
  checkCurve(attributes);
  if (data.length === 0) invalidArgument('the key data is empty');
  checkLargest(attributes.bits);
  const material = readMaterial(attributes, data);
  // Mbed TLS writes the key again into a buffer of the size that it came in.
  if (material.data.length > data.length)
    refuse('PsaErrorBufferTooSmall', 'an integer in the key lacks its leading zero byte');
  if (attributes.bits !== 0 && attributes.bits !== material.bits)
    invalidArgument(`key_bits is ${attributes.bits}, and the data has ${material.bits}`);
  checkLargest(material.bits);
  return material;
}

/** The lowest bit of each byte of a DES key makes its parity odd. */
function withOddParity(byte: number): number {
  const ones = (byte >> 1).toString(2).replaceAll('0', '').length;
  return (byte & 0xfe) | (1 - (ones % 2));
}

function generateData({ type, family, bits }: Attributes): Buffer {
  if (type === 'ecc_key_pair') {
    const curve = findCurve(family, bits);
    return formOf(curve).generate(curve);
  }
  if (type === 'dh_key_pair')
    return isFfdhSize(bits) ? generateFfdhKey(bits) : notSupported(`no DH group has ${bits} bits`);
  checkSymmetricSize(type, bits);
  const data = randomBytes(bits / 8);
  return type === 'des' ? Buffer.from(data.map(withOddParity)) : data;
}

export function generateMaterial(attributes: Attributes): KeyMaterial {
  checkCurve(attributes);
  if (attributes.bits === 0) invalidArgument('a generated key needs key_bits');
  if (isPublicKey(attributes)) invalidArgument('a public key cannot be generated');
  checkLargest(attributes.bits);
  if (attributes.type === 'rsa_key_pair') return rsaMaterial(generateRsaKey(attributes.bits));
  return readMaterial(attributes, generateData(attributes));
}
