// How long each byte string of a call can be if a service is to accept the call, or to have sent the reply.
import type { Value } from '@parsec-conformance/codec';
import {
  aeadOf,
  type Attributes,
  digestBytes,
  hashOf,
  keySizesOf,
  macOf,
  maxKeyBytes,
} from './algorithm-rules.js';
import { byteCount } from './filler.js';
import type { Call } from './model.js';
import { chosen } from './shapes.js';

export type Lengths = readonly number[] | { min: number; max?: number; step?: number };

/** By the name of a field. One that is left out may have any length. */
export type LengthRules = Record<string, Lengths | undefined>;

const rsaSizes = [256, 128, 384, 512];
const curveSizes = [32, 24, 28, 48, 64, 66];
const groupSizes = [256, 384, 512, 768, 1024];
// What is left of a 4096-bit block after the padding of OAEP with SHA-512.
const maxRsaPlaintext = 382;
const block = 16;
const notEmpty = { min: 1 };

export function allows(lengths: Lengths | undefined, length: number): boolean {
  if (!lengths || !('min' in lengths)) return lengths?.includes(length) ?? true;
  const { min, max = Infinity, step = 1 } = lengths;
  return length >= min && length <= max && length % step === 0;
}

/** An allowed length. Different lengths that are not allowed spread over those that are. */
export function allowedLength(lengths: Lengths, wanted: number): number {
  if (!('min' in lengths)) return lengths[(wanted - block + 16 * lengths.length) % lengths.length] as number;
  const { min, max = Infinity, step = 1 } = lengths;
  const within = wanted > max ? max - ((wanted - max - 1) % Math.max(1, max - min + 1)) : wanted;
  return Math.max(min, within - (within % step));
}

function signatureLengths(algorithm: Value | undefined): number[] {
  return chosen(algorithm)[0].startsWith('rsa') ? rsaSizes : curveSizes.map((size) => 2 * size);
}

function importedLengths({ key_type, key_bits }: Attributes): Lengths {
  if (key_bits > 0) return key_bits <= 8 * maxKeyBytes ? [Math.ceil(key_bits / 8)] : notEmpty;
  return keySizesOf(key_type)?.map((bits) => Math.ceil(bits / 8)) ?? { min: 1, max: maxKeyBytes };
}

function aeadLengths(algorithm: Value | undefined): LengthRules {
  const { mode, tagBytes } = aeadOf(algorithm);
  const nonce = { CCM: { min: 7, max: 13 }, GCM: { min: 8, max: 128 } }[mode] ?? [12];
  // A CCM nonce of 13 bytes leaves two for the length, and Mbed TLS limits the additional data alike.
  const max = mode === 'CCM' ? 0xfeff : undefined;
  const ciphertext = { min: Math.min(tagBytes, block), max };
  return { nonce, additional_data: { min: 0, max }, plaintext: { min: 0, max }, ciphertext };
}

function cipherLengths(mode: string): LengthRules {
  const step = mode.endsWith('NO_PADDING') ? block : 1;
  return {
    plaintext: { min: mode === 'XTS' ? block : step, step },
    ciphertext: { min: 2 * block, step: mode === 'CBC_PKCS7' ? block : step },
  };
}

export function argumentLengths({ operation, arguments: { alg, attributes } }: Call): LengthRules {
  switch (operation) {
    case 'PsaImportKey':
      return { data: importedLengths(attributes as Attributes) };
    case 'PsaSignHash':
    case 'PsaVerifyHash':
    case 'PsaVerifyMessage': {
      const size = digestBytes(hashOf(alg));
      return { hash: size ? [size] : [32, 20, 28, 48, 64], signature: signatureLengths(alg) };
    }
    case 'PsaAsymmetricEncrypt':
    case 'PsaAsymmetricDecrypt':
      return {
        plaintext: { min: 0, max: maxRsaPlaintext },
        ciphertext: rsaSizes,
        salt: hashOf(alg) ? undefined : [0],
      };
    case 'PsaAeadEncrypt':
    case 'PsaAeadDecrypt':
      return aeadLengths(alg);
    case 'PsaCipherEncrypt':
    case 'PsaCipherDecrypt':
      return cipherLengths(alg as string);
    case 'PsaMacVerify':
      return { mac: [Math.min(macOf(alg).macBytes, 64)] };
    case 'PsaHashCompare':
      return { hash: [digestBytes(alg) as number] };
    case 'PsaRawKeyAgreement':
      return { peer_key: alg === 'FFDH' ? groupSizes : [32, 56, ...curveSizes.map((size) => 2 * size + 1)] };
    case 'AttestKey':
      return { credential_blob: notEmpty, secret: notEmpty };
    default:
      return {};
  }
}

export function resultLengths({ operation, arguments: values }: Call): LengthRules {
  const { alg } = values;
  const input = byteCount((values['plaintext'] ?? values['ciphertext'] ?? '') as string);
  switch (operation) {
    case 'PsaSignHash':
    case 'PsaSignMessage':
      return { signature: signatureLengths(alg) };
    case 'PsaAsymmetricEncrypt':
      return { ciphertext: input < 128 - 66 ? rsaSizes : [512] };
    case 'PsaAsymmetricDecrypt':
      return { plaintext: { min: 0, max: Math.max(0, input - 2 * (digestBytes(hashOf(alg)) ?? 5) - 2) } };
    case 'PsaAeadEncrypt':
      return { ciphertext: [input + Math.min(aeadOf(alg).tagBytes, block)] };
    case 'PsaAeadDecrypt':
      return { plaintext: [Math.max(0, input - aeadOf(alg).tagBytes)] };
    // The IV comes first, and the padding last.
    case 'PsaCipherEncrypt':
      if (alg === 'CBC_PKCS7') return { ciphertext: [input - (input % block) + 2 * block] };
      return { ciphertext: [alg === 'ECB_NO_PADDING' ? input : input + block] };
    case 'PsaCipherDecrypt': {
      const length = Math.max(0, alg === 'ECB_NO_PADDING' ? input : input - block);
      return {
        plaintext:
          alg === 'CBC_PKCS7' ? { min: Math.max(0, length - block), max: Math.max(0, length - 1) } : [length],
      };
    }
    case 'PsaMacCompute':
      return { mac: [Math.min(macOf(alg).macBytes, 64)] };
    case 'PsaHashCompute':
      return { hash: [digestBytes(alg) as number] };
    case 'PsaRawKeyAgreement': {
      const peer = byteCount(values['peer_key'] as string);
      return { shared_secret: [peer % 2 === 1 ? (peer - 1) / 2 : peer] };
    }
    case 'PsaGenerateRandom':
      return { random_bytes: [Math.min(Number(values['size']), maxPayloadBytes)] };
    default:
      return {
        data: notEmpty,
        credential: notEmpty,
        name: notEmpty,
        public: notEmpty,
        attesting_key_pub: notEmpty,
      };
  }
}

/** A little under the service's default limit on a body, 1 MiB. */
export const maxPayloadBytes = 1_048_000;
