import { generateKeyPairSync } from 'node:crypto';
import type { Algorithm, KeyAttributes, KeyType, KeyUsage } from 'parsec-node-client';
import type { ProviderType } from '@parsec-conformance/targets';

export interface SampleKey {
  application: string;
  name: string;
  attributes: KeyAttributes;
  /** Makes the data to import. Without it the key is generated. */
  data?: () => Uint8Array;
  /** Whether a release may refuse to make it, or have no operation that uses it. */
  optional?: boolean;
}

export type KeySet = 'usual' | 'imported' | 'varied' | 'cipher';

const signing: KeyUsage[] = ['SIGN_MESSAGE', 'VERIFY_MESSAGE', 'SIGN_HASH', 'VERIFY_HASH'];
const crypting: KeyUsage[] = ['ENCRYPT', 'DECRYPT'];
const rsa: KeyType = { type: 'RSA_KEY_PAIR' };
const nist: KeyType = { type: 'ECC_KEY_PAIR', family: 'SECP_R1' };
const aes: KeyType = { type: 'AES' };
const ecdsa: Algorithm = { name: 'ECDSA', hash: 'SHA_256' };
const pkcs1: Algorithm = { name: 'RSA_PKCS1V15_SIGN', hash: 'SHA_256' };
const rsaCrypt: Algorithm = { name: 'RSA_PKCS1V15_CRYPT' };

function key(name: string, type: KeyType, bits: number, usage: KeyUsage[], algorithm: Algorithm): SampleKey {
  return { application: 'app', name, attributes: { ...type, bits, usage, algorithm } };
}

// RSA keys are 1024 bits because the grid makes and uses thousands; the size has no bearing on a store.
function rsaData(half: 'publicKey' | 'privateKey'): () => Uint8Array {
  return () =>
    generateKeyPairSync('rsa', { modulusLength: 1024 })[half].export({ format: 'der', type: 'pkcs1' });
}

/** Every usual store has this key, and it is the one that gets damaged. Its name needs padding in base64. */
export const damagedKey = key('rsa-sign', rsa, 1024, signing, pkcs1);

// Names whose base64 has both of the URL-safe characters.
const otherApplication = { application: 'zürich/app', name: 'clé ~~~ ???' };

const usual: Record<ProviderType, SampleKey[]> = {
  MbedCrypto: [
    damagedKey,
    { ...key('', nist, 256, signing, ecdsa), ...otherApplication },
    key('rsa-oaep', rsa, 1024, crypting, { name: 'RSA_OAEP', hash: 'SHA_256' }),
    key('aes-gcm', aes, 128, crypting, { name: 'GCM' }),
  ],
  Pkcs11: [damagedKey, { ...key('', rsa, 1024, crypting, rsaCrypt), ...otherApplication }],
  Tpm: [damagedKey, { ...key('', nist, 256, signing, ecdsa), ...otherApplication }],
};

const verifying: KeyUsage[] = ['VERIFY_MESSAGE', 'VERIFY_HASH'];
const rsaPublic: KeyType = { type: 'RSA_PUBLIC_KEY' };

const imported: SampleKey[] = [
  { ...key('pair', rsa, 1024, signing, pkcs1), data: rsaData('privateKey') },
  { ...key('public', rsaPublic, 1024, verifying, pkcs1), data: rsaData('publicKey') },
  { ...key('public-no-size', rsaPublic, 0, verifying, pkcs1), data: rsaData('publicKey') },
];

// The two Mbed Crypto file formats number most of these differently.
const varied: SampleKey[] = [
  key('ecdsa-p384', nist, 384, signing, { name: 'ECDSA', hash: 'SHA_384' }),
  key('ecdsa-p521', nist, 521, ['EXPORT', ...signing], { name: 'DETERMINISTIC_ECDSA', hash: 'SHA_512' }),
  key('ecdsa-any-hash', nist, 256, signing, { name: 'ECDSA', hash: 'ANY' }),
  key('ecdsa-no-hash', nist, 256, signing, { name: 'ECDSA_ANY' }),
  key('ecdsa-koblitz', { type: 'ECC_KEY_PAIR', family: 'SECP_K1' }, 256, signing, ecdsa),
  key('ecdsa-brainpool', { type: 'ECC_KEY_PAIR', family: 'BRAINPOOL_P_R1' }, 256, signing, ecdsa),
  key('ecdsa-hash-only', nist, 256, ['SIGN_HASH', 'VERIFY_HASH'], ecdsa),
  key('ecdsa-verify-only', nist, 256, verifying, ecdsa),
  key('ecdh', nist, 256, ['DERIVE'], { name: 'ECDH' }),
  key('x25519', { type: 'ECC_KEY_PAIR', family: 'MONTGOMERY' }, 255, ['DERIVE'], { name: 'ECDH' }),
  key('ecdh-hkdf', nist, 256, ['DERIVE'], { name: 'ECDH', derivation: { name: 'HKDF', hash: 'SHA_256' } }),
  key('rsa-pss', rsa, 1024, signing, { name: 'RSA_PSS', hash: 'SHA_224' }),
  key('rsa-raw', rsa, 1024, signing, { name: 'RSA_PKCS1V15_SIGN_RAW' }),
  key('rsa-crypt', rsa, 1024, ['COPY', ...crypting], rsaCrypt),
  key('aes-ccm', aes, 256, crypting, { name: 'CCM' }),
  key('aes-gcm-short-tag', aes, 192, crypting, { name: 'GCM', tagLength: 12 }),
  key('chacha', { type: 'CHACHA20' }, 256, crypting, { name: 'CHACHA20_POLY1305' }),
  key('cmac', aes, 128, signing, { name: 'CMAC' }),
  key('hmac', { type: 'HMAC' }, 256, signing, { name: 'HMAC', hash: 'SHA_256' }),
  key('hmac-truncated', { type: 'HMAC' }, 256, signing, { name: 'HMAC', hash: 'SHA_512', macLength: 16 }),
  key('hkdf', { type: 'DERIVE' }, 256, ['DERIVE'], { name: 'HKDF', hash: 'SHA_256' }),
  key('raw-data', { type: 'RAW_DATA' }, 64, ['EXPORT'], { name: 'NONE' }),
  ...imported,
];

export function sampleKeys(set: KeySet, provider: ProviderType): SampleKey[] {
  if (set === 'usual') return usual[provider];
  if (set === 'cipher')
    return [damagedKey, { ...key('aes-ctr', aes, 128, crypting, { name: 'CTR' }), optional: true }];
  return (set === 'varied' ? varied : imported).map((sample) => ({ ...sample, optional: true }));
}
