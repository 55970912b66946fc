// The invariant: OpenSSL accepts what the simulator makes and the reverse, and neither accepts it once changed.
import * as crypto from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createSimulator } from '../src/index.js';
import { bytesOf, callerOf, eccPair, keyAttributes } from './helpers.js';

const { RSA_PKCS1_PADDING, RSA_PKCS1_PSS_PADDING, RSA_PSS_SALTLEN_DIGEST } = crypto.constants;
const runs = { seed: 1, numRuns: 8 };
const hashes = fc.constantFrom(
  ...'MD5 RIPEMD160 SHA_1 SHA_224 SHA_256 SHA_384 SHA_512 SHA3_224 SHA3_256 SHA3_384 SHA3_512'.split(' '),
);
const nodeName = (hash: string) => hash.replace('SHA_', 'sha').replace('_', '-');
const rsa = crypto.generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
const ecc = (namedCurve: string) => crypto.generateKeyPairSync('ec', { namedCurve }).privateKey;

function withKey(keyType: unknown, data: crypto.KeyObject | Uint8Array, algorithm: object) {
  const attributes = keyAttributes(keyType, 0, 'sign_hash verify_hash encrypt decrypt derive', algorithm);
  return callerOf(createSimulator({ keys: [{ application: 'alice', name: 'k', attributes, data }] }));
}

const curves = {
  SECP_R1: ['prime192v1', 'secp224r1', 'prime256v1', 'secp384r1', 'secp521r1'],
  SECP_K1: ['secp192k1', 'secp256k1'],
  BRAINPOOL_P_R1: ['brainpoolP256r1', 'brainpoolP384r1', 'brainpoolP512r1'],
};

test.each([
  { name: 'PKCS #1', scheme: 'rsa_pkcs1v15_sign', type: 'rsa_key_pair', options: { key: rsa } },
  {
    name: 'PSS',
    scheme: 'rsa_pss',
    type: 'rsa_key_pair',
    options: { key: rsa, padding: RSA_PKCS1_PSS_PADDING, saltLength: RSA_PSS_SALTLEN_DIGEST },
  },
  ...Object.entries(curves).flatMap(([family, names]) =>
    names.map((name) => ({
      name,
      scheme: 'ecdsa',
      type: eccPair(family),
      options: { key: ecc(name), dsaEncoding: 'ieee-p1363' as const },
    })),
  ),
])('signatures with $name', ({ scheme, type, options }) => {
  const call = withKey(type, options.key, { asymmetric_signature: { [scheme]: { hash_alg: 'ANY' } } });
  // OpenSSL has no ECDSA with these two.
  const usable = hashes.filter((hash) => scheme !== 'ecdsa' || hash.startsWith('SHA'));
  const property = fc.property(usable, fc.uint8Array(), (hash_alg, message) => {
    const hash = crypto.createHash(nodeName(hash_alg)).update(message).digest();
    const request = { key_name: 'k', alg: { [scheme]: { hash_alg } }, hash };
    expect(
      crypto.verify(nodeName(hash_alg), message, options, bytesOf(call('PsaSignHash', request).signature)),
    ).toBe(true);
    const signature = crypto.sign(nodeName(hash_alg), message, options);
    expect(call('PsaVerifyHash', { ...request, signature }).status).toBe('Success');
    hash[0]! ^= 1;
    expect(call('PsaVerifyHash', { ...request, signature }).status).toBe('PsaErrorInvalidSignature');
  });
  fc.assert(property, { ...runs, numRuns: scheme === 'ecdsa' ? 4 : 40 });
});

test('ECDSA verification where the two points are equal, and where they cancel', () => {
  const order = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;
  const hex = (value: bigint) => value.toString(16).padStart(64, '0');
  const call = withKey(eccPair('SECP_R1'), bytesOf(hex(1n)), { asymmetric_signature: 'ecdsa_any' });
  const twice = crypto.createECDH('prime256v1');
  twice.setPrivateKey(hex(2n), 'hex');
  // With the private key 1 and the nonce 2, the hash r has the signature (r, r).
  const r = BigInt(`0x${twice.getPublicKey('hex').slice(2, 66)}`);
  const verify = (hash: bigint) =>
    call('PsaVerifyHash', { key_name: 'k', alg: 'ecdsa_any', hash: hex(hash), signature: hex(r) + hex(r) })
      .status;
  expect([verify(r), verify(order - r), verify(0n)]).toEqual([
    'Success',
    'PsaErrorInvalidSignature',
    'PsaErrorInvalidSignature',
  ]);
});

test('RSA encryption', () => {
  const text = fc.uint8Array({ minLength: 1, maxLength: 100 });
  const property = fc.property(hashes, text, fc.uint8Array({ minLength: 1 }), (hash_alg, plaintext, salt) => {
    const request = { key_name: 'k', alg: { rsa_oaep: { hash_alg } }, salt };
    const call = withKey('rsa_key_pair', rsa, { asymmetric_encryption: request.alg });
    const options = { key: rsa, oaepHash: nodeName(hash_alg), oaepLabel: salt };
    const { ciphertext } = call('PsaAsymmetricEncrypt', { ...request, plaintext });
    expect(crypto.privateDecrypt(options, bytesOf(ciphertext))).toEqual(Buffer.from(plaintext));
    const theirs = { ...request, ciphertext: crypto.publicEncrypt(options, plaintext) };
    expect(bytesOf(call('PsaAsymmetricDecrypt', theirs).plaintext)).toEqual(Buffer.from(plaintext));
    expect(call('PsaAsymmetricDecrypt', { ...theirs, salt: '' }).status).toBe('PsaErrorInvalidPadding');

    const alg = 'rsa_pkcs1v15_crypt';
    const padded = {
      key_name: 'k',
      alg,
      ciphertext: crypto.publicEncrypt({ key: rsa, padding: RSA_PKCS1_PADDING }, plaintext),
    };
    const decrypted = withKey('rsa_key_pair', rsa, { asymmetric_encryption: alg })(
      'PsaAsymmetricDecrypt',
      padded,
    );
    expect(bytesOf(decrypted.plaintext)).toEqual(Buffer.from(plaintext));
  });
  fc.assert(property, runs);
});

test.each([
  { type: 'aes', mode: 'GCM', name: 'aes-256-gcm' },
  { type: 'aes', mode: 'CCM', name: 'aes-256-ccm' },
  { type: 'chacha20', mode: 'CHACHA20_POLY1305', name: 'chacha20-poly1305' },
])('$name', ({ type, mode, name }) => {
  const [key, nonce, alg] = [
    crypto.randomBytes(32),
    crypto.randomBytes(12),
    { aead_with_default_length_tag: mode },
  ];
  const call = withKey(type, key, { aead: alg });
  const property = fc.property(
    fc.uint8Array({ minLength: 1, maxLength: 99 }),
    fc.uint8Array(),
    (plaintext, data) => {
      const cipher = crypto.createCipheriv(name as 'aes-256-ccm', key, nonce, { authTagLength: 16 });
      cipher.setAAD(data, { plaintextLength: plaintext.length });
      const ciphertext = Buffer.concat([cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
      const request = { key_name: 'k', alg, nonce, additional_data: data };
      expect(bytesOf(call('PsaAeadEncrypt', { ...request, plaintext }).ciphertext)).toEqual(ciphertext);
      expect(bytesOf(call('PsaAeadDecrypt', { ...request, ciphertext }).plaintext)).toEqual(
        Buffer.from(plaintext),
      );
      ciphertext[0]! ^= 1;
      expect(call('PsaAeadDecrypt', { ...request, ciphertext }).status).toBe('PsaErrorInvalidSignature');
    },
  );
  fc.assert(property, runs);
});

test('X25519', () => {
  const [ours, theirs] = [crypto.generateKeyPairSync('x25519'), crypto.generateKeyPairSync('x25519')];
  const call = withKey(eccPair('MONTGOMERY'), ours.privateKey, { key_agreement: { raw: 'ECDH' } });
  const agree = (peer_key: Buffer) =>
    call('PsaRawKeyAgreement', { alg: 'ECDH', private_key_name: 'k', peer_key });
  const { shared_secret } = agree(theirs.publicKey.export({ type: 'spki', format: 'der' }).subarray(-32));
  expect(bytesOf(shared_secret)).toEqual(
    crypto.diffieHellman({ privateKey: theirs.privateKey, publicKey: ours.publicKey }),
  );
  expect(agree(Buffer.alloc(32)).status).toBe('PsaErrorInvalidArgument');
});

const pkcs1 = rsa.export({ type: 'pkcs1', format: 'der' });
const pem = rsa.export({ type: 'pkcs1', format: 'pem' }) as string;

// The statuses are those of service 1.5.0.
test.each([
  { about: 'a version of no bytes', data: Buffer.from(pkcs1).fill(0x81, 5, 6), status: 1135 },
  {
    about: 'a byte after PKCS #8',
    data: Buffer.from([...rsa.export({ type: 'pkcs8', format: 'der' }), 1]),
    status: 1135,
  },
  { about: 'PEM that is not base64', data: Buffer.from(`${pem.replace('MII', 'M!I')}\0`), status: 1132 },
])('an RSA key with $about gets status $status', ({ data, status }) => {
  expect(() => withKey('rsa_key_pair', data, { none: {} })).toThrow(`with ${status}`);
});
