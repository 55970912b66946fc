import { providers } from '../identifiers.js';
import { tryDecode, ByteReader, FormatError } from './byte-reader.js';

/** What a mapping's id is, without any of the secrets that it may hold. */
export type KeyIdForm =
  | { readonly form: 'key-id'; readonly value: number }
  /** The bytes as stored, in hex. Which way round the token has them depends on the release that wrote them. */
  | { readonly form: 'pkcs11-id'; readonly stored: string }
  | { readonly form: 'slot'; readonly value: number }
  | { readonly form: 'tpm-legacy-context'; readonly contextBytes: number; readonly hasAuthValue: boolean }
  | { readonly form: 'tpm-key-material'; readonly contextBytes: number; readonly hasPrivatePart: boolean }
  | { readonly form: 'tpm-root-name' }
  | { readonly form: 'unreadable'; readonly bytes: number };

/** The first four bytes as a number, if there are four. */
export function idNumber(id: Uint8Array, order: 'little' | 'big' = 'little'): number | undefined {
  if (id.length < 4) return undefined;
  return new DataView(id.buffer, id.byteOffset, 4).getUint32(0, order === 'little');
}

function readTpmKeyMaterial(reader: ByteReader): { hasPrivatePart: boolean } {
  for (const part of reader.variant('public key', [['modulus'], ['x', 'y']])) reader.bytes(part);
  return { hasPrivatePart: reader.bytes('private part').length > 0 };
}

// The newer form starts with these fields too.
function readLegacyFields(reader: ByteReader): { contextBytes: number; authValue: Uint8Array } {
  reader.u64('sequence');
  reader.u32('saved handle');
  reader.u32('hierarchy');
  return { contextBytes: reader.bytes('context').length, authValue: reader.bytes('auth value') };
}

/** The secret that authorises the use of a TPM key: empty for an imported key, undefined if the id does not decode. */
export function tpmAuthValue(id: Uint8Array): Uint8Array | undefined {
  const fields = tryDecode(() => readLegacyFields(new ByteReader(id)));
  return fields instanceof FormatError ? undefined : fields.authValue;
}

// The service tries the newer form first.
function readTpmId(reader: ByteReader): KeyIdForm {
  const { contextBytes, authValue } = readLegacyFields(reader);
  const hasAuthValue = authValue.length > 0;
  const material = tryDecode(() => readTpmKeyMaterial(reader));
  return material instanceof FormatError
    ? { form: 'tpm-legacy-context', contextBytes, hasAuthValue }
    : { form: 'tpm-key-material', contextBytes, ...material };
}

function readTpmRootName(reader: ByteReader): KeyIdForm {
  reader.bytes('name');
  return { form: 'tpm-root-name' };
}

function readId(id: Uint8Array, provider: number | undefined, internal: boolean): KeyIdForm {
  const reader = new ByteReader(id);
  switch (provider) {
    case providers.MbedCrypto.number:
    case providers.TrustedService.number:
      return { form: 'key-id', value: reader.u32('id') };
    case providers.Pkcs11.number:
      reader.u32('id');
      return { form: 'pkcs11-id', stored: Buffer.from(id.subarray(0, 4)).toString('hex') };
    case providers.Tpm.number:
      return internal ? readTpmRootName(reader) : readTpmId(reader);
    case providers.CryptoAuthLib.number:
      return id[0] === undefined ? { form: 'unreadable', bytes: 0 } : { form: 'slot', value: id[0] };
    default:
      return { form: 'unreadable', bytes: id.length };
  }
}

export function describeKeyId(id: Uint8Array, provider: number | undefined, internal: boolean): KeyIdForm {
  const form = tryDecode(() => readId(id, provider, internal));
  return form instanceof FormatError ? { form: 'unreadable', bytes: id.length } : form;
}
