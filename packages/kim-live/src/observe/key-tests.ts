// One harmless test for each kind of key. None changes a key, exports a secret, or works on a caller's data.
import { constants, createECDH, createHash, type KeyObject, publicEncrypt, randomBytes } from 'node:crypto';
import {
  type AeadAlgorithm,
  type CipherAlgorithm,
  type EncryptionAlgorithm,
  type KeyUsage,
  type ListedAttributes,
  type ParsecClient,
  ServiceError,
  type SignatureAlgorithm,
  Status,
} from 'parsec-node-client';
import { nodeHash, isValidSignature } from './public-key.js';

export interface KeyUnderTest {
  client: ParsecClient;
  name: string;
  attributes: ListedAttributes;
  exported: Uint8Array | undefined;
  publicKey: KeyObject | undefined;
  /** What the key encrypted earlier, if it has. */
  sealed: Uint8Array | undefined;
}

export interface KeyTestResult {
  operation: 'sign' | 'verify' | 'decrypt' | 'encrypt' | 'agree';
  /** Whether the answer was right. */
  correct: boolean;
  sealed?: Uint8Array;
}

// Says what it is, in case a signature of it is ever found. Two AES blocks long, for modes without padding.
const message = Buffer.from('parsec-conformance trial message');
const nonceBytes = 12;

/** Without the private half we have no good signature to offer, but a working key turns down a bad one. */
async function verifyBadSignature(
  key: KeyUnderTest,
  algorithm: SignatureAlgorithm,
  digest: Buffer,
): Promise<KeyTestResult> {
  const { client, name, exported = Buffer.alloc(1), publicKey } = key;
  const modulusBits = publicKey?.asymmetricKeyDetails?.modulusLength;
  const length = modulusBits === undefined ? exported.length - 1 : Math.ceil(modulusBits / 8);
  try {
    await client.verifyHash(name, algorithm, digest, Buffer.alloc(length, 1));
    return { operation: 'verify', correct: false };
  } catch (error) {
    const rejections = [Status.PsaErrorInvalidSignature, Status.PsaErrorInvalidPadding];
    if (error instanceof ServiceError && rejections.includes(error.status))
      return { operation: 'verify', correct: true };
    throw error;
  }
}

async function useSignatureKey(key: KeyUnderTest): Promise<KeyTestResult | undefined> {
  const { client, name, attributes, publicKey } = key;
  const policy = attributes.algorithm as SignatureAlgorithm;
  const hashName = 'hash' in policy && policy.hash !== 'ANY' ? policy.hash : 'SHA_256';
  const algorithm = 'hash' in policy ? { ...policy, hash: hashName } : policy;
  const hash = nodeHash(hashName);
  if (hash === undefined) return undefined;
  const digest = createHash(hash).update(message).digest();
  const may = (usage: KeyUsage): boolean => attributes.usage.includes(usage);
  const signs = may('SIGN_HASH') || (may('SIGN_MESSAGE') && 'hash' in policy);
  if (!signs || !attributes.type.endsWith('_KEY_PAIR')) {
    return may('VERIFY_HASH') ? verifyBadSignature(key, algorithm, digest) : undefined;
  }
  const signature = await (may('SIGN_HASH')
    ? client.signHash(name, algorithm, digest)
    : client.signMessage(name, algorithm, message));
  const correct = !publicKey || isValidSignature(publicKey, { algorithm, hash, message, digest, signature });
  return { operation: 'sign', correct };
}

async function useRsaCipher({
  client,
  name,
  attributes,
  publicKey,
}: KeyUnderTest): Promise<KeyTestResult | undefined> {
  const algorithm = attributes.algorithm as EncryptionAlgorithm;
  const oaepHash = 'hash' in algorithm ? nodeHash(algorithm.hash) : undefined;
  if (publicKey === undefined || ('hash' in algorithm && oaepHash === undefined)) return undefined;
  const modulusBytes = (publicKey.asymmetricKeyDetails?.modulusLength ?? 0) / 8;
  const paddingBytes = oaepHash === undefined ? 11 : 2 * createHash(oaepHash).digest().length + 2;
  if (modulusBytes <= paddingBytes) return undefined;
  const plaintext = message.subarray(0, modulusBytes - paddingBytes);
  if (attributes.type === 'RSA_KEY_PAIR' && attributes.usage.includes('DECRYPT')) {
    const padding = oaepHash === undefined ? constants.RSA_PKCS1_PADDING : constants.RSA_PKCS1_OAEP_PADDING;
    const ciphertext = publicEncrypt({ key: publicKey, padding, oaepHash }, plaintext);
    const decrypted = await client.asymmetricDecrypt(name, algorithm, ciphertext);
    return { operation: 'decrypt', correct: plaintext.equals(decrypted) };
  }
  if (!attributes.usage.includes('ENCRYPT')) return undefined;
  const ciphertext = await client.asymmetricEncrypt(name, algorithm, plaintext);
  return { operation: 'encrypt', correct: ciphertext.length === Math.ceil(modulusBytes) };
}

async function roundTrip(
  key: KeyUnderTest,
  seal: () => Promise<Uint8Array>,
  open: (sealed: Uint8Array) => Promise<Uint8Array>,
): Promise<KeyTestResult | undefined> {
  const { usage } = key.attributes;
  if (!usage.includes('ENCRYPT')) return undefined;
  const sealed = key.sealed ?? (await seal());
  if (!usage.includes('DECRYPT')) return key.sealed ? undefined : { operation: 'encrypt', correct: true };
  return { operation: 'decrypt', correct: message.equals(await open(sealed)), sealed };
}

function useAead(key: KeyUnderTest): Promise<KeyTestResult | undefined> {
  const { client, name } = key;
  const algorithm = key.attributes.algorithm as AeadAlgorithm;
  // Random, so as not to repeat a nonce that the key's owner has used.
  const nonce = randomBytes(nonceBytes);
  return roundTrip(
    key,
    async () => Buffer.concat([nonce, await client.aeadEncrypt(name, algorithm, message, { nonce })]),
    (sealed) =>
      client.aeadDecrypt(name, algorithm, sealed.subarray(nonceBytes), {
        nonce: sealed.subarray(0, nonceBytes),
      }),
  );
}

function useCipher(key: KeyUnderTest): Promise<KeyTestResult | undefined> {
  const { client, name } = key;
  const algorithm = key.attributes.algorithm as CipherAlgorithm;
  return roundTrip(
    key,
    () => client.cipherEncrypt(name, algorithm, message),
    (sealed) => client.cipherDecrypt(name, algorithm, sealed),
  );
}

async function agree({
  client,
  name,
  attributes,
  exported,
  publicKey,
}: KeyUnderTest): Promise<KeyTestResult | undefined> {
  const curve = publicKey?.asymmetricKeyDetails?.namedCurve;
  const raw = !('derivation' in attributes.algorithm && attributes.algorithm.derivation);
  if (!curve || !exported || !raw || !attributes.usage.includes('DERIVE')) return undefined;
  const peer = createECDH(curve);
  const secret = await client.rawKeyAgreement(name, { name: 'ECDH' }, peer.generateKeys());
  return { operation: 'agree', correct: peer.computeSecret(exported).equals(secret) };
}

/** Gives nothing if the key's policy permits no test. */
export async function runKeyTest(key: KeyUnderTest): Promise<KeyTestResult | undefined> {
  const { type, algorithm } = key.attributes;
  switch (algorithm.name) {
    case 'RSA_PKCS1V15_SIGN':
    case 'RSA_PKCS1V15_SIGN_RAW':
    case 'RSA_PSS':
      return type.startsWith('RSA') ? useSignatureKey(key) : undefined;
    case 'ECDSA':
    case 'ECDSA_ANY':
    case 'DETERMINISTIC_ECDSA':
      return type.startsWith('ECC') ? useSignatureKey(key) : undefined;
    case 'RSA_PKCS1V15_CRYPT':
    case 'RSA_OAEP':
      return useRsaCipher(key);
    case 'CCM':
    case 'GCM':
    case 'CHACHA20_POLY1305':
      return useAead(key);
    case 'CTR':
    case 'CFB':
    case 'OFB':
    case 'CBC_NO_PADDING':
    case 'CBC_PKCS7':
    case 'ECB_NO_PADDING':
      return useCipher(key);
    case 'ECDH':
      return type === 'ECC_KEY_PAIR' ? agree(key) : undefined;
    default:
      return undefined;
  }
}
