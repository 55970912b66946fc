// Between Parsec's key formats, which are those of PSA, and the KeyObjects of node:crypto.
import { createPublicKey, ECDH, KeyObject } from 'node:crypto';
import type { Algorithm } from '../algorithms.js';
import { checkObject, checkOptions } from '../arguments/checks.js';
import type { ParsecClient } from '../client.js';
import { ArgumentError } from '../errors.js';
import type { CurveFamily, KeyAttributes, KeyType, KeyUsage, ProviderCallOptions } from '../types.js';
import { type Curve, curves } from './curves.js';
import { encodeDer, sequenceMembers, tags } from './der.js';

export interface KeyPolicy {
  usage: readonly KeyUsage[];
  algorithm: Algorithm;
}

type KeyKind = { type: KeyAttributes['type'] | 'UNKNOWN'; family?: CurveFamily | 'RFC7919'; bits: number };

const ecPublicKeyOid = '06072a8648ce3d0201';

/** The size is 0 for a key that was imported without one, so then the length of the point decides. */
function curveOf({ family, bits }: KeyKind, point: Uint8Array): Curve | undefined {
  const width = family === 'MONTGOMERY' ? point.length : (point.length - 1) / 2;
  return curves.find(
    (curve) => curve.family === family && (bits ? curve.bits === bits : Math.ceil(curve.bits / 8) === width),
  );
}

function spkiOf({ family, oid }: Curve, point: Uint8Array): Buffer {
  const algorithm = encodeDer(
    tags.sequence,
    Buffer.from(family === 'MONTGOMERY' ? oid : ecPublicKeyOid + oid, 'hex'),
  );
  return encodeDer(tags.sequence, algorithm, encodeDer(tags.bitString, Buffer.of(0), point));
}

/** Makes a KeyObject of the bytes from `exportPublicKey`. It takes the key's type, family and size from `attributes`. */
export function toPublicKeyObject(data: Uint8Array, attributes: KeyKind): KeyObject {
  const { type } = checkObject(attributes, 'attributes');
  if (!(data instanceof Uint8Array))
    throw new ArgumentError('toPublicKeyObject: data must be a Buffer or Uint8Array.');
  const curve = type === 'ECC_KEY_PAIR' || type === 'ECC_PUBLIC_KEY' ? curveOf(attributes, data) : undefined;
  if (!curve && type !== 'RSA_KEY_PAIR' && type !== 'RSA_PUBLIC_KEY') {
    throw new ArgumentError(
      `Only RSA keys and these curves convert to a KeyObject: ${curves.map(({ name }) => name).join(', ')}.`,
    );
  }
  try {
    return createPublicKey({
      key: curve ? spkiOf(curve, data) : Buffer.from(data),
      format: 'der',
      type: curve ? 'spki' : 'pkcs1',
    });
  } catch (cause) {
    throw new ArgumentError(`The data is not a public key for ${curve?.name ?? 'RSA'}.`, { cause });
  }
}

/** Exports a public key as a KeyObject. It also calls `listKeys`, since the bytes do not name their curve. */
export async function exportPublicKeyObject(
  client: ParsecClient,
  keyName: string,
  options?: ProviderCallOptions,
): Promise<KeyObject> {
  const { provider = client.provider } = checkOptions(options);
  const data = await client.exportPublicKey(keyName, options);
  const key = (await client.listKeys(options)).find(
    (one) => one.name === keyName && one.provider === provider,
  );
  if (!key)
    throw new ArgumentError('The service exports the key but does not list it. Use toPublicKeyObject.');
  return toPublicKeyObject(data, key.attributes);
}

function curveKeyData(key: KeyObject, { family, name, bits }: Curve): Buffer {
  const isPrivate = key.type === 'private';
  if (family === 'MONTGOMERY')
    return Buffer.from(key.export({ format: 'jwk' })[isPrivate ? 'd' : 'x'] ?? '', 'base64url');
  const [, value = Buffer.alloc(0)] = sequenceMembers(
    key.export({ format: 'der', type: isPrivate ? 'sec1' : 'spki' }),
  );
  if (isPrivate) return Buffer.concat([Buffer.alloc(Math.ceil(bits / 8) - value.length), value]);
  return ECDH.convertKey(value.subarray(1), name, undefined, undefined, 'uncompressed') as Buffer;
}

function toPsaKey(key: KeyObject): { kind: KeyType & { bits: number }; data: Buffer } {
  const { asymmetricKeyType, asymmetricKeyDetails } = key;
  const suffix = key.type === 'private' ? 'KEY_PAIR' : 'PUBLIC_KEY';
  if (asymmetricKeyType === 'rsa') {
    const kind = { type: `RSA_${suffix}`, bits: asymmetricKeyDetails?.modulusLength ?? 0 } as const;
    return { kind, data: key.export({ format: 'der', type: 'pkcs1' }) };
  }
  const name = asymmetricKeyDetails?.namedCurve ?? asymmetricKeyType ?? 'secret';
  const curve = curves.find((one) => one.name === name);
  if (!curve)
    throw new ArgumentError(
      `importKeyObject: cannot convert a ${name} key. Use importKey with its bytes, if Parsec has the type.`,
    );
  return {
    kind: { type: `ECC_${suffix}`, family: curve.family, bits: curve.bits },
    data: curveKeyData(key, curve),
  };
}

/** Imports a public or private KeyObject. Its type, family and size come from the key. */
export async function importKeyObject(
  client: ParsecClient,
  keyName: string,
  key: KeyObject,
  policy: KeyPolicy,
  options?: ProviderCallOptions,
): Promise<void> {
  if (!(key instanceof KeyObject)) {
    throw new ArgumentError(
      'importKeyObject: key must be a KeyObject, such as createPublicKey makes of PEM text.',
    );
  }
  const { usage, algorithm } = checkObject(policy, 'policy');
  const { kind, data } = toPsaKey(key);
  await client.importKey(keyName, { ...kind, usage, algorithm }, data, options);
}
