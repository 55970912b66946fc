// Measures the key in an Mbed Crypto key file. The old format does not record its size, and the new one must.
import type { Fields } from './attributes.js';
import { FormatError } from './byte-reader.js';
import { curveFamilyOf } from './psa-key-types.js';

export interface Measurement {
  /** Absent if the bytes cannot be a key of this type. */
  readonly bits?: number;
  /** False for an RSA key pair whose numbers do not belong together. */
  readonly consistent: boolean;
}

const curveSizes: Readonly<Record<string, readonly number[]>> = {
  SECP_K1: [192, 224, 256],
  SECP_R1: [192, 224, 256, 384, 521],
  BRAINPOOL_P_R1: [256, 384, 512],
  MONTGOMERY: [255, 448],
};

const blockCipherSizes: Readonly<Record<string, readonly number[]>> = {
  aes: [128, 192, 256],
  camellia: [128, 192, 256],
  des: [64, 128, 192],
  chacha20: [256],
};

/** Splits the first DER element, which must have this tag, from what follows it. */
function splitDer(bytes: Buffer, tag: number): [content: Buffer, rest: Buffer] {
  const lengthByte = bytes[1] ?? 0x80;
  const start = 2 + (lengthByte < 0x80 ? 0 : lengthByte - 0x80);
  if (bytes[0] === tag && lengthByte !== 0x80 && start <= Math.min(6, bytes.length)) {
    const end = start + (start === 2 ? lengthByte : bytes.readUIntBE(2, start - 2));
    if (end <= bytes.length) return [bytes.subarray(start, end), bytes.subarray(end)];
  }
  throw new FormatError('its RSA key does not parse');
}

// node:crypto could parse these, but it accepts other structures and costs far more for each key.
function readDerIntegers(bytes: Buffer): bigint[] {
  const integers: bigint[] = [];
  for (let [rest] = splitDer(bytes, 0x30); rest.length > 0;) {
    const [integer, following] = splitDer(rest, 0x02);
    integers.push(BigInt(`0x0${integer.toString('hex')}`));
    rest = following;
  }
  return integers;
}

function measureRsa(material: Buffer, isPair: boolean): Measurement {
  const integers = readDerIntegers(material);
  const version = isPair ? integers.shift() : 0n;
  const [modulus = 0n, exponent = 0n, , p = 0n, q = 0n] = integers;
  const wellFormed = version === 0n && integers.length === (isPair ? 8 : 2) && !integers.includes(0n);
  if (!wellFormed || modulus % 2n === 0n || exponent % 2n === 0n || exponent < 3n || exponent >= modulus) {
    throw new FormatError('its RSA key does not parse');
  }
  return { bits: Math.ceil(modulus.toString(16).length / 2) * 8, consistent: !isPair || p * q === modulus };
}

function curveBits(family: string, length: number, isPair: boolean): number | undefined {
  const isPoint = !isPair && family !== 'MONTGOMERY';
  const coordinateBytes = isPoint ? (length - 1) / 2 : length;
  // The order of secp224k1 has 225 bits, and some versions of Mbed TLS write it in 29 bytes.
  if (family === 'SECP_K1' && coordinateBytes === 29) return 225;
  return curveSizes[family]?.find((bits) => Math.ceil(bits / 8) === coordinateBytes);
}

/** Throws a FormatError for an RSA key that does not parse, the one kind that every release parses at start-up. */
export function measureKey(keyType: Fields, material: Buffer): Measurement {
  const [typeName = ''] = Object.keys(keyType);
  const isPair = typeName.endsWith('_pair');
  if (typeName.startsWith('rsa')) return measureRsa(material, isPair);
  const family = curveFamilyOf(keyType);
  if (family !== undefined) return { bits: curveBits(family, material.length, isPair), consistent: true };
  const bits = material.length * 8;
  const allowed = blockCipherSizes[typeName]?.includes(bits) ?? bits > 0;
  return { bits: allowed ? bits : undefined, consistent: true };
}
