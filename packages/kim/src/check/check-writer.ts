import type { ServiceConfig } from '../config/read-config.js';
import { FormatError } from '../format/byte-reader.js';
import { keyFileName } from '../format/key-file.js';
import { idNumber } from '../format/key-id.js';
import { providers } from '../identifiers.js';
import type { Release } from '../releases.js';
import type { KeyFiles } from '../store/key-files.js';
import type { Store, StoreRecord } from '../store/store.js';
import type { FindingCollector } from './finding-collector.js';

export interface ClaimedWriter {
  readonly from: Release;
  readonly config: ServiceConfig;
  readonly stores: readonly Store[];
  readonly keyFiles: KeyFiles;
}

/** A key file in the other format stops the provider, unless its key has no algorithm. */
function unloadableKeyFile({ content }: StoreRecord, { from, keyFiles }: ClaimedWriter): string | undefined {
  const id = content && idNumber(content.id);
  if (id === undefined || !keyFiles.names.has(keyFileName(id))) return undefined;
  const { content: facts, path } = keyFiles.read(keyFileName(id));
  if (facts === undefined || facts instanceof FormatError) return undefined;
  const loads = facts.format === from.keyFileFormat || (facts.format === 'old' && facts.algorithm === 0);
  return loads ? undefined : path;
}

/** A wrong --from loses every PKCS11 key, and their ids cannot show it. The key files beside them may. */
export function checkWriter(writer: ClaimedWriter, collector: FindingCollector): void {
  const records = writer.stores.flatMap((store) => (store.type === 'OnDisk' ? store.records : []));
  const hasPkcs11Keys = records.some(({ provider }) => provider === providers.Pkcs11.number);
  if (!hasPkcs11Keys || !writer.config.providers.some(({ type }) => type === 'MbedCrypto')) return;
  for (const record of records.filter(({ provider }) => provider === providers.MbedCrypto.number)) {
    const path = unloadableKeyFile(record, writer);
    if (path === undefined) continue;
    const [format, writers] =
      writer.from.keyFileFormat === 'new' ? ['old', '0.6.0 or older'] : ['new', '0.7.2 or later'];
    const message = `This key file is in the ${format} format, so ${writers} seems to have written the store, not ${writer.from.version}. If so, every PKCS11 mapping will be erased.`;
    collector.report('risk', path, { code: 'writer-contradicted', message });
    return;
  }
}
