import { createSecretKey, generateKeyPairSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { createSimulator } from '../src/index.js';
import { callerOf, eccPair, keyAttributes, signingKey } from './helpers.js';

const key = { application: 'alice', name: 'k', attributes: signingKey };
const exportable = (keyType: unknown) => keyAttributes(keyType, 0, 'export', 'none');
const p256 = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const p256Pem = p256.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string;

function exported(keyType: unknown, data: unknown) {
  const simulator = createSimulator({
    keys: [{ ...key, attributes: exportable(keyType), data: data as string }],
  });
  return callerOf(simulator)('PsaExportKey', { key_name: 'k' }).data;
}

test('a reset brings back the preloaded keys as they were, and no others', () => {
  const simulator = createSimulator({ keys: [key] });
  const atStart = simulator.listKeys();
  expect(atStart).toMatchObject([
    { application: 'alice', name: 'k', public_key: expect.stringMatching(/^04.{128}$/) },
  ]);
  for (let round = 0; round < 2; round += 1) {
    callerOf(simulator)('PsaDestroyKey', { key_name: 'k' });
    simulator.addKey(key);
    simulator.addKey({ ...key, application: 'bob' });
    expect(simulator.listKeys()[0]?.public_key).not.toBe(atStart[0]?.public_key);
    simulator.reset();
    expect(simulator.listKeys()).toEqual(atStart);
  }
});

test.each([
  { family: 'SECP_R1', pair: p256 },
  { family: 'SECP_R1', pair: generateKeyPairSync('ec', { namedCurve: 'P-521' }) },
  { family: 'SECP_K1', pair: generateKeyPairSync('ec', { namedCurve: 'secp256k1' }) },
  { family: 'MONTGOMERY', pair: generateKeyPairSync('x448') },
])('a $family key loads from a KeyObject and from PEM', ({ family, pair }) => {
  const { d, x, y } = pair.privateKey.export({ format: 'jwk' });
  const hex = (value = '') => Buffer.from(value, 'base64url').toString('hex');
  const pem = pair.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string;
  for (const data of [pair.privateKey, pem, `\ufeff${pem.replaceAll('\n', '\r\n')}`])
    expect(exported(eccPair(family), data)).toBe(hex(d));
  for (const data of [pair.publicKey, pem, pair.publicKey.export({ type: 'spki', format: 'pem' })])
    expect(exported({ ecc_public_key: { curve_family: family } }, data)).toBe(
      `${y ? '04' : ''}${hex(x)}${hex(y)}`,
    );
});

test('RSA and symmetric keys load in each form', () => {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
  const der = { type: 'pkcs1', format: 'der' } as const;
  expect(exported('rsa_key_pair', privateKey.export({ type: 'pkcs8', format: 'pem' }))).toBe(
    privateKey.export(der).toString('hex'),
  );
  expect(exported('rsa_public_key', privateKey)).toBe(publicKey.export(der).toString('hex'));
  const secret = Buffer.alloc(16, 0xab);
  for (const data of [secret, createSecretKey(secret), 'AB '.repeat(16)])
    expect(exported('aes', data)).toBe('ab'.repeat(16));
});

const withKey = (changes: object) => ({ keys: [{ ...key, ...changes }] });
const k256 = generateKeyPairSync('ec', { namedCurve: 'secp256k1' }).privateKey;
const encrypted = p256.privateKey.export({
  type: 'pkcs8',
  format: 'pem',
  cipher: 'aes-128-cbc',
  passphrase: 'test',
});

test.each([
  [null, 'options: expected a mapping'],
  [{ admin: ['a'] }, 'no field "admin"'],
  [{ admins: 'a' }, 'admins: expected a list'],
  [{ authenticator: 'jwt' }, 'expected direct or unix_peer'],
  [{ authenticator: 'unix_peer', admins: ['root'] }, 'admins[0]: expected a uid'],
  [{ authenticator: 'unix_peer', peerUids: [-1] }, 'peerUids[0]: expected a uid'],
  [{ peerUids: 'any' }, 'only the unix_peer authenticator'],
  [{ keys: [key, key] }, 'keys[1]: the service refuses this key with 1139'],
  [withKey({ application: '' }), 'keys[0].application: expected an application name'],
  [withKey({ name: 7 }), 'keys[0].name: expected text'],
  [withKey({ attributes: undefined }), 'attributes is not set'],
  [withKey({ attributes: { ...signingKey, key_type: 'ecc' } }), 'attributes.key_type.ecc: no such field'],
  [withKey({ data: 1234 }), 'keys[0].data: expected hex in quotes'],
  [withKey({ data: 'key.pem' }), 'expected pairs of hex digits, or PEM text'],
  [withKey({ data: '00'.repeat(32) }), 'the private key is out of range'],
  [withKey({ data: p256Pem.slice(0, 90) }), 'the PEM text is not a key'],
  [withKey({ data: encrypted }), 'the PEM key is encrypted'],
  [withKey({ data: p256.publicKey }), 'a key pair needs the private key'],
  [withKey({ data: k256 }), 'a secp256k1 key does not fit key_type'],
  [withKey({ attributes: exportable('aes'), data: p256Pem }), 'a private key does not fit key_type'],
  [withKey({ attributes: { ...signingKey, key_bits: 384 } }), 'can be imported with key_bits 0'],
])('bad options %# are refused with their cause', (options, says) => {
  expect(() => createSimulator(options as never)).toThrow(
    expect.objectContaining({ name: 'UserError', message: expect.stringContaining(says) }),
  );
});
