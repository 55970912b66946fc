// What the client hands back is checked with node:crypto, so two bugs cannot cancel out.
import {
  createCipheriv,
  createHash,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
  verify,
} from 'node:crypto';
import { type Caller, expectSame, stepFailure } from './caller.js';
import { application, type WorkflowContext, type Workflow } from './workflow.js';

const key_name = 'workflow-key';
const message = Buffer.from('A message to sign or to seal');
const hash = createHash('sha256').update(message).digest();
const signingUsage = { sign_hash: true, verify_hash: true, sign_message: true, verify_message: true };

const ecdsaAttributes = {
  key_type: { ecc_key_pair: { curve_family: 'SECP_R1' } },
  key_bits: 256,
  key_policy: {
    key_usage_flags: signingUsage,
    key_algorithm: { asymmetric_signature: { ecdsa: { hash_alg: 'SHA_256' } } },
  },
};

function forged(bytes: Buffer): Buffer {
  return Buffer.from(bytes.map((byte, index) => (index === bytes.length - 1 ? byte ^ 1 : byte)));
}

function p256Key(point: Buffer): KeyObject {
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((part) => part.toString('base64url'));
  return createPublicKey({ format: 'jwk', key: { kty: 'EC', crv: 'P-256', x, y } });
}

function rsaKey(der: Buffer): KeyObject {
  return createPublicKey({ format: 'der', type: 'pkcs1', key: der });
}

async function useSigningKey(
  client: Caller,
  alg: object,
  readKey: (bytes: Buffer) => KeyObject,
): Promise<void> {
  const signature = await client.bytes('PsaSignHash', { key_name, alg, hash });
  await client.call('PsaVerifyHash', { key_name, alg, hash, signature });
  const forgery = { key_name, alg, hash, signature: forged(signature) };
  await client.expectRefusal('PsaErrorInvalidSignature', 'PsaVerifyHash', forgery);

  const exported = await client.bytes('PsaExportPublicKey', { key_name });
  let key: KeyObject;
  try {
    key = readKey(exported);
  } catch {
    throw stepFailure('PsaExportPublicKey', {
      path: 'result.data',
      expected: 'a public key',
      actual: 'other bytes',
    });
  }
  if (!verify('sha256', message, { key, dsaEncoding: 'ieee-p1363' }, signature)) {
    const expected = 'one that verifies with the exported public key';
    throw stepFailure('PsaSignHash', { path: 'result.signature', expected, actual: 'another' });
  }

  await client.call('PsaDestroyKey', { key_name });
  await client.expectRefusal('PsaErrorDoesNotExist', 'PsaExportPublicKey', { key_name });
}

async function signWithEcdsa(context: WorkflowContext): Promise<void> {
  const client = context.client(application);
  await client.call('PsaGenerateKey', { key_name, attributes: ecdsaAttributes });
  await useSigningKey(client, { ecdsa: { hash_alg: 'SHA_256' } }, p256Key);
}

// Imported, because an unoptimised service takes a long and unsteady time to generate one.
let rsaPrivateKey: Buffer | undefined;

async function signWithRsa(context: WorkflowContext): Promise<void> {
  rsaPrivateKey ??= generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
    format: 'der',
    type: 'pkcs1',
  });
  const client = context.client(application);
  const alg = { rsa_pkcs1v15_sign: { hash_alg: 'SHA_256' } };
  const key_policy = { key_usage_flags: signingUsage, key_algorithm: { asymmetric_signature: alg } };
  const attributes = { key_type: 'rsa_key_pair', key_bits: 2048, key_policy };
  await client.call('PsaImportKey', { key_name, attributes, data: rsaPrivateKey });
  await useSigningKey(client, alg, rsaKey);
}

async function sealWithGcm(context: WorkflowContext): Promise<void> {
  const client = context.client(application);
  const secret = createHash('sha256').update('secret').digest();
  const alg = { aead_with_default_length_tag: 'GCM' };
  const usage = { encrypt: true, decrypt: true, export: true };
  const key_policy = { key_usage_flags: usage, key_algorithm: { aead: alg } };
  const attributes = { key_type: 'aes', key_bits: 256, key_policy };
  await client.call('PsaImportKey', { key_name, attributes, data: secret });
  expectSame(
    'PsaExportKey',
    { data: secret.toString('hex') },
    await client.call('PsaExportKey', { key_name }),
  );

  const fields = {
    key_name,
    alg,
    nonce: Buffer.from('twelve bytes'),
    additional_data: Buffer.from('header'),
  };
  const cipher = createCipheriv('aes-256-gcm', secret, fields.nonce).setAAD(fields.additional_data);
  const ciphertext = Buffer.concat([cipher.update(message), cipher.final(), cipher.getAuthTag()]);
  const sealed = await client.call('PsaAeadEncrypt', { ...fields, plaintext: message });
  expectSame('PsaAeadEncrypt', { ciphertext: ciphertext.toString('hex') }, sealed);
  const opened = await client.call('PsaAeadDecrypt', { ...fields, ciphertext });
  expectSame('PsaAeadDecrypt', { plaintext: message.toString('hex') }, opened);
  const forgery = { ...fields, ciphertext: forged(ciphertext) };
  await client.expectRefusal('PsaErrorInvalidSignature', 'PsaAeadDecrypt', forgery);
}

export const cryptographyWorkflows: Workflow[] = [
  {
    id: 'sign/ecdsa',
    title: 'Generate a P-256 key, sign, verify, export its public half and destroy it',
    run: signWithEcdsa,
  },
  {
    id: 'sign/rsa',
    title: 'Import an RSA key, sign, verify, export its public half and destroy it',
    run: signWithRsa,
  },
  {
    id: 'aead/gcm',
    title: 'Import and export an AES key, encrypt and decrypt with GCM',
    run: sealWithGcm,
  },
];
