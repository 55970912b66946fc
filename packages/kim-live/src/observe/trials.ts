// One harmless trial for each kind of key. None changes a key, exports a secret, or works on a caller's data.
import { constants, createECDH, createHash, type KeyObject, publicEncrypt, randomBytes } from 'node:crypto';
import type {
  AeadAlgorithm,
  CipherAlgorithm,
  EncryptionAlgorithm,
  ListedAttributes,
  ParsecClient,
  SignatureAlgorithm,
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
  operation: 'sign' | 'decrypt' | 'encrypt' | 'agree';
  /** Whether the answer was right. */
  holds: boolean;
  sealed?: Uint8Array;
}

// Says what it is, in case a signature of it is ever found. Two AES blocks long, for modes without padding.
const message = Buffer.from('parsec-conformance trial message');
const nonceBytes = 12;

async function sign({ client, name, attributes, publicKey }: Subject): Promise<Trial | undefined> {
  const policy = attributes.algorithm as SignatureAlgorithm;
  const hashName = 'hash' in policy && policy.hash !== 'ANY' ? policy.hash : 'SHA_256';
  const algorithm = 'hash' in policy ? { ...policy, hash: hashName } : policy;
  const hash = nodeHash(hashName);
  if (hash === undefined) return undefined;
  const digest = createHash(hash).update(message).digest();
  let signature: Uint8Array;
  if (attributes.usage.includes('SIGN_HASH')) signature = await client.signHash(name, algorithm, digest);
  else if (attributes.usage.includes('SIGN_MESSAGE') && 'hash' in policy) {
    signature = await client.signMessage(name, algorithm, message);
  } else return undefined;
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
  const isPair = type.endsWith('_KEY_PAIR');
  switch (algorithm.name) {
    case 'RSA_PKCS1V15_SIGN':
    case 'RSA_PKCS1V15_SIGN_RAW':
    case 'RSA_PSS':
      return type === 'RSA_KEY_PAIR' ? sign(subject) : undefined;
    case 'ECDSA':
    case 'ECDSA_ANY':
    case 'DETERMINISTIC_ECDSA':
      return type === 'ECC_KEY_PAIR' ? sign(subject) : undefined;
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
      return isPair ? agree(subject) : undefined;
    default:
      return undefined;
  }
}
