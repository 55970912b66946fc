import {
  createPublicKey,
  createSecretKey,
  generateKeyPairSync,
  type KeyObject,
  sign,
  verify,
} from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  ArgumentError,
  ecdsaSignatureFromDer,
  ecdsaSignatureToDer,
  importKeyObject,
  type ParsecClient,
  toPublicKeyObject,
} from '../src/index.js';
import { curves } from '../src/node-crypto/curves.js';

const message = Buffer.from('total: 42');

function keyPairOn(name: string) {
  return name.startsWith('x')
    ? generateKeyPairSync(name as 'x25519')
    : generateKeyPairSync('ec', { namedCurve: name });
}

/** What `importKeyObject` passes to `importKey`. */
async function imported(key: KeyObject) {
  let call;
  const client = { importKey: (_, attributes, data) => void (call = { attributes, data }) } as ParsecClient;
  await importKeyObject(client, 'k', key, { usage: [], algorithm: { name: 'NONE' } });
  return call;
}

describe('keys', () => {
  it.each(curves)(
    'on $name have the sizes of the PSA format, and convert back',
    async ({ name, family, bits }) => {
      const { publicKey, privateKey } = keyPairOn(name);
      const [ofPublic, ofPrivate] = [await imported(publicKey), await imported(privateKey)];
      const width = Math.ceil(bits / 8);
      expect(ofPrivate).toMatchObject({
        attributes: { type: 'ECC_KEY_PAIR', family, bits },
        data: { length: width },
      });
      expect(ofPublic.data).toHaveLength(family === 'MONTGOMERY' ? width : 1 + 2 * width);
      expect(toPublicKeyObject(ofPublic.data, ofPublic.attributes).equals(publicKey)).toBe(true);
      expect(toPublicKeyObject(ofPublic.data, { ...ofPublic.attributes, bits: 0 }).equals(publicKey)).toBe(
        true,
      );
    },
  );

  it('with a compressed point are imported uncompressed', async () => {
    const { publicKey } = keyPairOn('prime256v1');
    const { data } = await imported(publicKey);
    const prefix = Buffer.from('3039301306072a8648ce3d020106082a8648ce3d030107032200', 'hex');
    const key = Buffer.concat([prefix, Buffer.of(2 + (data[64] % 2)), data.subarray(1, 33)]);
    expect((await imported(createPublicKey({ key, format: 'der', type: 'spki' }))).data).toEqual(data);
  });

  it('that Parsec does not have, or that are not what they are said to be, are refused', async () => {
    await expect(imported(generateKeyPairSync('ed25519').publicKey)).rejects.toThrow('ed25519');
    await expect(imported(createSecretKey(message))).rejects.toThrow('Use importKey');
    await expect(imported('PEM' as never)).rejects.toThrow('must be a KeyObject');
    const { data, attributes } = await imported(keyPairOn('secp256k1').publicKey);
    expect(() => toPublicKeyObject(data, { ...attributes, family: 'SECP_R1' })).toThrow(
      'not a public key for prime256v1',
    );
    expect(() => toPublicKeyObject(data, { type: 'AES', bits: 128 })).toThrow(ArgumentError);
  });
});

describe('ECDSA signatures', () => {
  it.each([
    ['prime256v1', 256],
    ['secp521r1', 521],
  ])('on %s verify in OpenSSL after either conversion', (name, bits) => {
    const { publicKey, privateKey } = keyPairOn(name);
    for (let count = 0; count < 20; count += 1) {
      const raw = sign('sha256', message, { key: privateKey, dsaEncoding: 'ieee-p1363' });
      expect(verify('sha256', message, publicKey, ecdsaSignatureToDer(raw))).toBe(true);
      const converted = ecdsaSignatureFromDer(sign('sha256', message, privateKey), bits);
      expect(verify('sha256', message, { key: publicKey, dsaEncoding: 'ieee-p1363' }, converted)).toBe(true);
    }
  });

  it('keep leading zeros and high bits', () => {
    expect(ecdsaSignatureToDer(Buffer.from('00018000', 'hex')).toString('hex')).toBe('30080201010203008000');
    const signatures = fc.array(fc.constantFrom(0, 0, 0, 1, 0x7f, 0x80, 0xff), {
      minLength: 8,
      maxLength: 8,
    });
    const property = fc.property(signatures, (bytes) => {
      expect([...ecdsaSignatureFromDer(ecdsaSignatureToDer(Buffer.from(bytes)), 32)]).toEqual(bytes);
    });
    fc.assert(property, { seed: 1 });
  });

  it.each([
    '',
    '3006020101020101ff',
    '30060201010201',
    '3006020181020101',
    '300702020001020101',
    '3003020101',
    '3106020101020101',
    '30080203010101020101',
    '3080020101020101',
  ])('refuse the DER %j', (hex) =>
    expect(() => ecdsaSignatureFromDer(Buffer.from(hex, 'hex'), 16)).toThrow(ArgumentError),
  );
});
