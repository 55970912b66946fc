import { describe, expect, it } from 'vitest';
import {
  ArgumentError,
  type ConnectOptions,
  type KeyAttributes,
  ParsecClient,
  ParsecError,
} from '../src/index.js';
import { data, fixed, serve, succeed } from './helpers/server.js';

const aesKey: KeyAttributes = { type: 'AES', bits: 128, usage: ['ENCRYPT'], algorithm: { name: 'GCM' } };

describe('arguments', () => {
  const attributes = (change: object) => (client: ParsecClient) =>
    client.generateKey('k', { ...aesKey, ...change });
  const mistakes: [string, (client: ParsecClient) => Promise<unknown>, RegExp][] = [
    [
      'text for bytes',
      (client) => client.hashCompute('SHA_256', 'abcd' as never),
      /^hashCompute: input must be a Buffer/,
    ],
    ['no key name', (client) => client.destroyKey(undefined as never), /keyName must be a string/],
    ['half a surrogate pair', (client) => client.destroyKey('\ud800'), /keyName .* valid Unicode/],
    [
      'an unknown hash',
      (client) => client.hashCompute('sha256' as never, data),
      /algorithm must be one of MD2/,
    ],
    [
      'an algorithm of another kind',
      (client) => client.signHash('k', { name: 'GCM' } as never, data),
      /algorithm\.name must be one of RSA_PKCS1V15_SIGN/,
    ],
    [
      'a signature without its hash',
      (client) => client.signHash('k', { name: 'ECDSA' } as never, data),
      /algorithm\.hash must be/,
    ],
    [
      'a hash as Web Crypto names it',
      (client) => client.signHash('k', { name: 'ECDSA', hash: 'SHA-256' as never }, data),
      /^signHash: algorithm\.hash must be one of .*SHA_256/,
    ],
    [
      'no nonce',
      (client) => client.aeadEncrypt('k', { name: 'GCM' }, data, undefined as never),
      /options\.nonce must be a Buffer/,
    ],
    ['no usage', attributes({ usage: undefined }), /attributes\.usage must be an array/],
    ['a negative size', (client) => client.generateRandom(-1), /size/],
    ['a size past 64 bits', (client) => client.generateRandom(2n ** 64n), /size/],
    [
      'a provider past 8 bits',
      (client) => client.destroyKey('k', { provider: 257 as never }),
      /options\.provider must be/,
    ],
    ['a fraction of a bit', attributes({ bits: 1.5 }), /attributes\.bits/],
    ['bits past 32 bits', attributes({ bits: 2 ** 32 }), /attributes\.bits/],
    ['an unknown usage', attributes({ usage: ['SIGN'] }), /attributes\.usage must be .* EXPORT/],
    ['an unknown key type', attributes({ type: 'ED25519' }), /attributes\.type must be one of RAW_DATA/],
    ['an unknown policy', attributes({ algorithm: { name: 'EDDSA' } }), /attributes\.algorithm\.name/],
    [
      'a curve without its family',
      attributes({ type: 'ECC_KEY_PAIR' }),
      /attributes\.family must be one of SECP_K1/,
    ],
  ];

  it.each(mistakes)('refuses %s before sending', async (_, mistake, message) => {
    const { client, requests } = await serve(succeed);
    const error = await mistake(client).catch((error) => error);
    expect(error).toBeInstanceOf(ArgumentError);
    expect(error.message).toMatch(message);
    expect(requests).toEqual([]);
  });

  it.each<ConnectOptions>([
    { authenticator: 'direct' },
    { authenticator: 'jwtSvid' },
    { authenticator: 'Direct' as never },
    { timeoutMs: '5' as never },
    { application: 5 as never },
    { endpoint: '/no/scheme' },
    { endpoint: 'unix:' },
    { endpoint: 'unix://two/slashes' },
  ])('refuses the options %o', (options) =>
    expect(ParsecClient.connect({ ...fixed, ...options })).rejects.toBeInstanceOf(ArgumentError),
  );
});

const ecdsa = { name: 'ECDSA', hash: 'SHA_256' };
const aead = ['k', { name: 'GCM', tagLength: 8 }, data, { nonce: data, additionalData: data }];
const oaep = ['k', { name: 'RSA_OAEP', hash: 'SHA_256' }, data, { salt: data }];
const hmac = { name: 'HMAC', hash: 'SHA_256', macLength: 8 };
const ecdh = {
  type: 'ECC_KEY_PAIR',
  family: 'SECP_R1',
  bits: 256,
  usage: ['DERIVE'],
  algorithm: { name: 'ECDH', derivation: { name: 'HKDF', hash: 'SHA_256' } },
};
const options = { provider: 1, signal: undefined };
const validCalls = {
  ping: [options],
  listOpcodes: [options],
  listKeys: [options],
  deleteClient: ['a'],
  generateKey: ['k', ecdh, options],
  importKey: ['k', aesKey, data],
  canDoCrypto: ['USE', aesKey],
  signHash: ['k', ecdsa, data],
  verifyMessage: ['k', ecdsa, data, data],
  asymmetricEncrypt: oaep,
  asymmetricDecrypt: oaep,
  aeadEncrypt: aead,
  aeadDecrypt: aead,
  cipherEncrypt: ['k', { name: 'CTR' }, data],
  cipherDecrypt: ['k', { name: 'CTR' }, data],
  macVerify: ['k', hmac, data, data],
  hashCompare: ['SHA_256', data, data],
  rawKeyAgreement: ['k', { name: 'ECDH' }, data],
  generateRandom: [1],
  prepareKeyAttestation: ['k', { attestingKeyName: 'a' }],
  attestKey: ['k', { credentialBlob: data, secret: data }, { attestingKeyName: 'a' }],
};

/** Copies of a value, each with one part, at any depth, replaced. */
function* withOnePartReplaced(value: object, replacement: unknown): Generator<object> {
  for (const [key, part] of Object.entries(value)) {
    const withPart = (other: unknown) =>
      Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: other });
    yield withPart(replacement);
    if (typeof part === 'object' && part !== data)
      for (const other of withOnePartReplaced(part, replacement)) yield withPart(other);
  }
}

it.each(Object.entries(validCalls))(
  "%s rejects any wrong value with a ParsecError, in the API's own names",
  async (method, valid) => {
    const { client } = await serve(succeed);
    let refused = 0;
    for (const wrong of [
      undefined,
      null,
      'x',
      -1.5,
      true,
      [],
      Object.create(null),
      Symbol('s'),
      5n,
      () => 1,
    ]) {
      for (const args of withOnePartReplaced(valid, wrong)) {
        const error = await client[method](...(args as unknown[])).then(
          () => undefined,
          (reason) => reason,
        );
        if (error === undefined) continue;
        expect(error).toBeInstanceOf(ParsecError);
        if (!(error instanceof ArgumentError)) continue;
        expect(error.message).not.toMatch(/[a-z]_[a-z]|Psa|undefined|uint/);
        refused += 1;
      }
    }
    expect(refused).toBeGreaterThan(5);
  },
);
