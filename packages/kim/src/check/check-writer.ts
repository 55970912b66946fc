import { FormatError } from '../format/byte-reader.js';
import { providers } from '../identifiers.js';
import type { Release } from '../releases.js';
import type { KeyFiles } from '../store/key-files.js';
import type { Store } from '../store/store.js';
import type { Ledger } from './ledger.js';

/** A wrong --from loses every PKCS11 key, and their ids cannot show it. Key files beside them may. */
export function checkWriter(
  from: Release,
  stores: readonly Store[],
  keyFiles: KeyFiles,
  ledger: Ledger,
): void {
  const onDisk = stores.filter(({ type }) => type === 'OnDisk');
  if (!onDisk.some(({ records }) => records.some(({ provider }) => provider === providers.Pkcs11.number)))
    return;
  for (const name of keyFiles.names) {
    const { content, path } = keyFiles.read(name);
    if (content === undefined || content instanceof FormatError || content.format === from.keyFileFormat)
      continue;
    const message = `This key file is in the ${content.format} format, which the Mbed TLS bundled with ${from.version} does not write.`;
    ledger.report('warning', path, { code: 'writer-contradicted', message });
    return;
  }
}
