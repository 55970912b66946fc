// Which key a mapping leads to, in terms that stay the same across releases, store types and repairs.
import { createHash } from 'node:crypto';
import { FormatError } from '../format/byte-reader.js';
import { keyFileName } from '../format/key-file.js';
import { describeKeyId, tpmAuthValue } from '../format/key-id.js';
import { providerByNumber } from '../identifiers.js';
import type { StoreRecord } from '../store/store.js';
import { keyIdFor } from './providers/mbed-crypto.js';
import type { Startup } from './startup.js';

/** Equal for two mappings that lead to one key. It is derived from secrets: never print it. */
export type MaterialId = string;

const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');

function mbedCryptoMaterial(id: Uint8Array, startup: Startup): string | undefined {
  const number = keyIdFor(id, startup);
  if (number === undefined || !startup.keyFiles.names.has(keyFileName(number))) return undefined;
  const { content } = startup.keyFiles.read(keyFileName(number));
  return `${number} ${content === undefined || content instanceof FormatError ? '' : content.keyDigest}`;
}

/** The CKA_ID that the release looks for. If the writer is unknown, so is the byte order. */
function pkcs11Material(id: Uint8Array, isRow: boolean, { release, from }: Startup): string | undefined {
  if (id.length < 4) return undefined;
  const [stored, reversed] = [hex(id.subarray(0, 4)), hex(id.subarray(0, 4).toReversed())];
  if (from === undefined) return stored < reversed ? stored : reversed;
  return release.idEncoding === 'raw' && !isRow ? stored : reversed;
}

/** Converting a legacy context rewrites all of an id but its auth value, which is random for a generated key. */
function tpmMaterial(id: Uint8Array): string {
  const authValue = tpmAuthValue(id);
  return createHash('sha256')
    .update(authValue?.length ? authValue : id)
    .digest('base64');
}

function materialInProvider({ content, provider, row }: StoreRecord, startup: Startup): string | undefined {
  if (content === undefined) return undefined;
  switch (providerByNumber(provider)?.type) {
    case 'MbedCrypto':
      return mbedCryptoMaterial(content.id, startup);
    case 'Pkcs11':
      return pkcs11Material(content.id, row !== undefined, startup);
    case 'Tpm':
      return tpmMaterial(content.id);
    default:
      return JSON.stringify(describeKeyId(content.id, provider, false));
  }
}

/** Returns undefined if the mapping leads to no key. */
export function materialOf(record: StoreRecord, startup: Startup): MaterialId | undefined {
  const material = materialInProvider(record, startup);
  return material && `${record.provider} ${material}`;
}

/** Whether `current` can be what the service wrote when it converted the legacy TPM context in `old`. */
export function isConvertedTpmKey(old: StoreRecord, current: StoreRecord): boolean {
  if (old.content === undefined || current.content === undefined) return false;
  const [oldId, id] = [old.content.id, current.content.id];
  return (
    describeKeyId(oldId, old.provider, false).form === 'tpm-legacy-context' &&
    describeKeyId(id, current.provider, false).form === 'tpm-key-material' &&
    hex(tpmAuthValue(oldId) ?? oldId) === hex(tpmAuthValue(id) ?? id) &&
    hex(old.content.attributeBytes) === hex(current.content.attributeBytes)
  );
}
