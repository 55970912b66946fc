// One harmless trial for each kind of key. None changes a key, exports a secret, or works on a caller's data.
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
} from 'parsec-conformance/client';
import { nodeHash, signatureHolds } from './public-key.js';

export interface Subject {
  client: ParsecClient;
  name: string;
  attributes: ListedAttributes;
  exported: Uint8Array | undefined;
  publicKey: KeyObject | undefined;
  /** What the key encrypted earlier, if it has. */
  sealed: Uint8Array | undefined;
}

export interface Trial {
  operation: 'sign' | 'verify' | 'decrypt' | 'encrypt' | 'agree';
  /** Whether the answer was right. */
  holds: boolean;
  sealed?: Uint8Array;
}

// Says what it is, in case a signature of it is ever found. Two AES blocks long, for modes without padding.
const message = Buffer.from('parsec-conformance trial message');
const nonceBytes = 12;

/** Without the private half we have no good signature to offer, but a working key turns down a bad one. */
async function rejectForgery(
  subject: Subject,
  algorithm: SignatureAlgorithm,
  digest: Buffer,
): Promise<Trial> {
  const { client, name, exported = Buffer.alloc(1), publicKey } = subject;
  const modulusBits = publicKey?.asymmetricKeyDetails?.modulusLength;
  const length = modulusBits === undefined ? exported.length - 1 : Math.ceil(modulusBits / 8);
  try {
    await client.verifyHash(name, algorithm, digest, Buffer.alloc(length, 1));
    return { operation: 'verify', holds: false };
  } catch (error) {
    const rejections = [Status.PsaErrorInvalidSignature, Status.PsaErrorInvalidPadding];
    if (error instanceof ServiceError && rejections.includes(error.status))
      return { operation: 'verify', holds: true };
    throw error;
  }
}

async function useSignatureKey(subject: Subject): Promise<Trial | undefined> {
  const { client, name, attributes, publicKey } = subject;
  const policy = attributes.algorithm as SignatureAlgorithm;
  const hashName = 'hash' in policy && policy.hash !== 'ANY' ? policy.hash : 'SHA_256';
  const algorithm = 'hash' in policy ? { ...policy, hash: hashName } : policy;
  const hash = nodeHash(hashName);
  if (hash === undefined) return undefined;
  const digest = createHash(hash).update(message).digest();
  const may = (usage: KeyUsage): boolean => attributes.usage.includes(usage);
  const signs = may('SIGN_HASH') || (may('SIGN_MESSAGE') && 'hash' in policy);
  if (!signs || !attributes.type.endsWith('_KEY_PAIR')) {
    return may('VERIFY_HASH') ? rejectForgery(subject, algorithm, digest) : undefined;
  }
  const signature = await (may('SIGN_HASH')
    ? client.signHash(name, algorithm, digest)
    : client.signMessage(name, algorithm, message));
  const holds = !publicKey || signatureHolds(publicKey, { algorithm, hash, message, digest, signature });
  return { operation: 'sign', holds };
}

async function useRsaCipher({ client, name, attributes, publicKey }: Subject): Promise<Trial | undefined> {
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
    return { operation: 'decrypt', holds: plaintext.equals(decrypted) };
  }
  if (!attributes.usage.includes('ENCRYPT')) return undefined;
  const ciphertext = await client.asymmetricEncrypt(name, algorithm, plaintext);
  return { operation: 'encrypt', holds: ciphertext.length === Math.ceil(modulusBytes) };
}

async function roundTrip(
  subject: Subject,
  seal: () => Promise<Uint8Array>,
  open: (sealed: Uint8Array) => Promise<Uint8Array>,
): Promise<Trial | undefined> {
  const { usage } = subject.attributes;
  if (!usage.includes('ENCRYPT')) return undefined;
  const sealed = subject.sealed ?? (await seal());
  if (!usage.includes('DECRYPT')) return subject.sealed ? undefined : { operation: 'encrypt', holds: true };
  return { operation: 'decrypt', holds: message.equals(await open(sealed)), sealed };
}

function useAead(subject: Subject): Promise<Trial | undefined> {
  const { client, name } = subject;
  const algorithm = subject.attributes.algorithm as AeadAlgorithm;
  // Random, so as not to repeat a nonce that the key's owner has used.
  const nonce = randomBytes(nonceBytes);
  return roundTrip(
    subject,
    async () => Buffer.concat([nonce, await client.aeadEncrypt(name, algorithm, message, { nonce })]),
    (sealed) =>
      client.aeadDecrypt(name, algorithm, sealed.subarray(nonceBytes), {
        nonce: sealed.subarray(0, nonceBytes),
      }),
  );
}

function useCipher(subject: Subject): Promise<Trial | undefined> {
  const { client, name } = subject;
  const algorithm = subject.attributes.algorithm as CipherAlgorithm;
  return roundTrip(
    subject,
    () => client.cipherEncrypt(name, algorithm, message),
    (sealed) => client.cipherDecrypt(name, algorithm, sealed),
  );
}

async function agree({ client, name, attributes, exported, publicKey }: Subject): Promise<Trial | undefined> {
  const curve = publicKey?.asymmetricKeyDetails?.namedCurve;
  const raw = !('derivation' in attributes.algorithm && attributes.algorithm.derivation);
  if (!curve || !exported || !raw || !attributes.usage.includes('DERIVE')) return undefined;
  const peer = createECDH(curve);
  const secret = await client.rawKeyAgreement(name, { name: 'ECDH' }, peer.generateKeys());
  return { operation: 'agree', holds: peer.computeSecret(exported).equals(secret) };
}

/** Gives nothing if the key's policy permits no trial. */
export async function runTrial(subject: Subject): Promise<Trial | undefined> {
  const { type, algorithm } = subject.attributes;
  switch (algorithm.name) {
    case 'RSA_PKCS1V15_SIGN':
    case 'RSA_PKCS1V15_SIGN_RAW':
    case 'RSA_PSS':
      return type.startsWith('RSA') ? useSignatureKey(subject) : undefined;
    case 'ECDSA':
    case 'ECDSA_ANY':
    case 'DETERMINISTIC_ECDSA':
      return type.startsWith('ECC') ? useSignatureKey(subject) : undefined;
    case 'RSA_PKCS1V15_CRYPT':
    case 'RSA_OAEP':
      return useRsaCipher(subject);
    case 'CCM':
    case 'GCM':
    case 'CHACHA20_POLY1305':
      return useAead(subject);
    case 'CTR':
    case 'CFB':
    case 'OFB':
    case 'CBC_NO_PADDING':
    case 'CBC_PKCS7':
    case 'ECB_NO_PADDING':
      return useCipher(subject);
    case 'ECDH':
      return type === 'ECC_KEY_PAIR' ? agree(subject) : undefined;
    default:
      return undefined;
  }
}
