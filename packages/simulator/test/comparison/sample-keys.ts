// Key data for imports, made by OpenSSL and by none of the simulator's code.
import { createECDH, createPublicKey, generateKeyPairSync, type KeyObject, randomBytes } from 'node:crypto';

interface Pair {
  private: Buffer;
  public: Buffer;
}

const curveNames: Record<string, (bits: number) => string> = {
  SECP_R1: (bits) => ({ 192: 'prime192v1', 256: 'prime256v1' })[bits] ?? `secp${bits}r1`,
  SECP_K1: (bits) => `secp${bits}k1`,
  BRAINPOOL_P_R1: (bits) => `brainpoolP${bits}r1`,
};

/** For each public key that was handed out, the private one. */
const privateHalves = new Map<string, Buffer>();
const rsaKeys = new Map<number, KeyObject>();

export const privateHalfOf = (publicKey: Buffer) => privateHalves.get(publicKey.toString('hex'));

function rsaPair(bits: number, sample: number): Pair {
  const odd = [512, 1023, 1536];
  const modulusLength = sample % 7 === 6 || ![1024, 2048].includes(bits) ? odd[sample % 3]! : bits;
  const key = rsaKeys.get(modulusLength) ?? generateKeyPairSync('rsa', { modulusLength }).privateKey;
  rsaKeys.set(modulusLength, key);
  const encode = (half: KeyObject, wrapped: 'pkcs8' | 'spki') => {
    const type = sample % 5 < 3 ? 'pkcs1' : wrapped;
    if (sample % 11 < 9) return half.export({ type, format: 'der' });
    return Buffer.from(half.export({ type, format: 'pem' }) + (sample % 11 === 9 ? '\0' : ''));
  };
  return { private: encode(key, 'pkcs8'), public: encode(createPublicKey(key), 'spki') };
}

/** A public key with no private half, for the sizes and exponents that take too long to generate or cannot be. */
function unusualRsaPublicKey(sample: number) {
  const odd = (length: number) => Buffer.from([0xc1, ...randomBytes(length), 1]).toString('base64url');
  const [n, e] = [odd([13, 14, 126, 254, 510, 511][sample % 6]!), odd(sample % 11)];
  return createPublicKey({ key: { kty: 'RSA', n, e }, format: 'jwk' }).export({
    type: 'pkcs1',
    format: 'der',
  });
}

function eccPair(family: string, bits: number, sample: number): Pair {
  const bytes = Math.ceil(bits / 8);
  if (family === 'MONTGOMERY') return { private: randomBytes(bytes), public: randomBytes(bytes) };
  try {
    const ecdh = createECDH(curveNames[family]!(bits));
    ecdh.generateKeys();
    const scalar = Buffer.concat([Buffer.alloc(bytes), ecdh.getPrivateKey()]).subarray(-bytes);
    return {
      private: scalar,
      public: ecdh.getPublicKey(null, sample % 20 === 19 ? 'compressed' : 'uncompressed'),
    };
  } catch {
    // No such curve: the data only has to have a likely length.
    return { private: randomBytes(bytes), public: Buffer.concat([Buffer.of(4), randomBytes(2 * bytes)]) };
  }
}

/** Data for PsaImportKey. Different numbers give other encodings, and a few give a key of the wrong size. */
export function sampleKey(keyType: object, keyBits: number, sample: number) {
  const [type, { curve_family: family }] = Object.entries(keyType)[0]!;
  const bits = Math.min(keyBits || 256, 65536);
  if (!/^(rsa|ecc)_/.test(type)) return randomBytes(Math.ceil(bits / 8));
  if (type === 'rsa_public_key' && sample % 13 > 9) return unusualRsaPublicKey(sample);
  const pair = type.startsWith('rsa') ? rsaPair(bits, sample) : eccPair(family, bits, sample);
  if (type.endsWith('_key_pair')) return pair.private;
  privateHalves.set(pair.public.toString('hex'), pair.private);
  return pair.public;
}
