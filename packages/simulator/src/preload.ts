// A preloaded key goes through PsaImportKey or PsaGenerateKey, so it is one that the service could hold.
import { createPrivateKey, createPublicKey, KeyObject } from 'node:crypto';
import { CodecError, describeStatus, encodeBody } from '@parsec-conformance/codec';
import { messageOf } from '@parsec-conformance/support';
import { curveNamed } from './crypto/curves.js';
import { derChildren, readDer } from './crypto/der.js';
import { toBytes, toInteger } from './crypto/integers.js';
import type { KeyStore } from './key-store.js';
import { type Attributes, isPublicKey, readAttributes } from './mbed/attributes.js';
import { generateKey, importKey } from './mbed/key-management.js';
import { badOption, readApplication, readMapping, type Settings } from './options.js';
import { Refusal } from './refusal.js';
import { readBody } from './request/body.js';

/** The bytes that PsaImportKey takes for an elliptic curve key. */
function eccData(key: KeyObject, attributes: Attributes, path: string): Buffer {
  const name = key.asymmetricKeyDetails?.namedCurve ?? key.asymmetricKeyType;
  const curve = curveNamed(name);
  // The bytes do not say their curve, so a key of another family could be taken for a different key.
  if (!curve || curve.family !== attributes.family) badOption(path, `a ${name} key does not fit key_type`);
  if (key.type === 'public') {
    const [, point] = derChildren(readDer(key.export({ type: 'spki', format: 'der' })));
    return point?.content.subarray(1) ?? Buffer.alloc(0);
  }
  if (curve.family === 'MONTGOMERY')
    return key.export({ type: 'pkcs8', format: 'der' }).subarray(-curve.bytes);
  const [, scalar] = derChildren(readDer(key.export({ type: 'sec1', format: 'der' })));
  return toBytes(toInteger(scalar?.content ?? Buffer.alloc(0)), curve.bytes);
}

function keyObjectData(given: KeyObject, attributes: Attributes, path: string): Buffer {
  const isAsymmetric = /^(rsa|ecc|dh)_/.test(attributes.type);
  if (isAsymmetric === (given.type === 'secret'))
    badOption(path, `a ${given.type} key does not fit key_type`);
  if (given.type === 'secret') return given.export();
  if (given.type === 'public' && !isPublicKey(attributes))
    badOption(path, 'a key pair needs the private key');
  const key = given.type === 'private' && isPublicKey(attributes) ? createPublicKey(given) : given;
  const isRsa = key.asymmetricKeyType === 'rsa' && attributes.type.startsWith('rsa_');
  return isRsa ? key.export({ type: 'pkcs1', format: 'der' }) : eccData(key, attributes, path);
}

function readPem(pem: string, path: string): KeyObject {
  if (pem.includes('ENCRYPTED')) badOption(path, 'the PEM key is encrypted');
  try {
    return pem.includes('PRIVATE KEY-----') ? createPrivateKey(pem) : createPublicKey(pem);
  } catch (error) {
    badOption(path, `the PEM text is not a key (${messageOf(error)})`);
  }
}

function readData(data: unknown, attributes: Attributes, path: string): Buffer {
  if (data instanceof KeyObject) return keyObjectData(data, attributes, path);
  if (ArrayBuffer.isView(data))
    return Buffer.from(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  if (typeof data !== 'string') badOption(path, 'expected hex in quotes, PEM text, bytes or a KeyObject');
  if (data.includes('-----BEGIN ')) return keyObjectData(readPem(data, path), attributes, path);
  const hex = data.replace(/\s/g, '');
  if (hex.length % 2 === 1 || /[^0-9a-f]/i.test(hex))
    badOption(path, 'expected pairs of hex digits, or PEM text');
  return Buffer.from(hex, 'hex');
}

export function preloadKey(given: unknown, path: string, settings: Settings, store: KeyStore): void {
  const key = readMapping(given, path, ['application', 'name', 'attributes', 'data']);
  const keys = store.of(readApplication(key['application'], `${path}.application`, settings.authenticator));
  const { name, data } = key;
  if (typeof name !== 'string') badOption(`${path}.name`, 'expected text');
  try {
    const request = encodeBody('PsaGenerateKey', 'request', {
      key_name: name,
      attributes: key['attributes'],
    });
    const attributes = readAttributes(readBody('PsaGenerateKey', request));
    if (data === undefined) generateKey(keys, name, attributes, settings.allowDeprecated);
    else importKey(keys, name, attributes, readData(data, attributes, `${path}.data`));
  } catch (error) {
    if (error instanceof CodecError) badOption(path, error.message);
    if (!(error instanceof Refusal)) throw error;
    badOption(path, `the service refuses this key with ${describeStatus(error.status)}: ${error.message}`);
  }
}
