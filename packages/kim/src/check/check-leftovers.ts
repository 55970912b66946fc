// Stores and key files that the new release will not connect with any client.
import { plural } from 'parsec-conformance/support';
import { providers } from '../identifiers.js';
import type { StoreRecord } from '../store/store.js';
import type { FindingCollector } from './finding-collector.js';
import { hasClientKeys, keysOnlyIn } from './old-stores.js';
import { keyIdFor } from './providers/mbed-crypto.js';
import { type Startup, storesOf } from './startup.js';
import type { Claimed } from './start-providers.js';

/** Reports and returns the keys that stay behind in stores that are no longer opened. */
export function checkLeftBehind(startup: Startup, collector: FindingCollector): StoreRecord[] {
  const { release, leftBehind, disused } = startup;
  const stores = storesOf(startup);
  for (const store of disused) {
    const { length } = keysOnlyIn(store, stores);
    const message = `The config does not lead to this store, which has ${plural(length, 'key')} that the service will not see.`;
    if (length > 0) collector.report('warning', store.path, { code: 'store-disused', message });
  }
  const opened = stores.map(({ path }) => path).join(' and ') || 'no store';
  const message = `will be hidden: ${release.version} opens ${opened}, and not the store that holds it.`;
  const records = leftBehind.flatMap((store) => keysOnlyIn(store, stores));
  for (const record of records) collector.lose(record, 'hidden', { code: 'store-left-behind', message });
  return records;
}

/** Why there should be mappings, although the config leads to none. */
function signOfKeys(startup: Startup): string | undefined {
  const { config, from, keyFiles, leftBehind } = startup;
  if (keyFiles.names.size > 0 && config.providers.some(({ type }) => type === 'MbedCrypto'))
    return `its working directory has ${plural(keyFiles.names.size, 'key file')}`;
  const anyExists = [...storesOf(startup), ...leftBehind].some(({ exists }) => exists);
  return from && !anyExists ? `${from.version} made a store when it first started` : undefined;
}

/** An absent or empty store is right for a new device, but is also how a wrong path looks. */
export function checkMissingStores(startup: Startup, collector: FindingCollector): void {
  const stores = storesOf(startup);
  const mayHaveKeys = stores.some((store) => hasClientKeys(store) || store.faults.length > 0);
  const sign = mayHaveKeys ? undefined : signOfKeys(startup);
  for (const { path, exists } of stores) {
    const nothing = exists ? 'This store is empty' : 'There is no store here';
    if (sign !== undefined) {
      const message = `${nothing}, so the service will start with no keys, although ${sign}.`;
      collector.report('risk', path, { code: 'mappings-not-found', message });
    } else if (!exists) {
      const message = `${nothing}, so the service will make an empty one.`;
      collector.report('warning', path, { code: 'store-missing', message });
    }
  }
}

/** Mbed Crypto counts on from the highest id that it has loaded, so it runs into any key file above that. */
export function checkUnmappedKeyFiles(claimed: Claimed, startup: Startup, collector: FindingCollector): void {
  const { config, keyFiles } = startup;
  if (collector.stopped || !config.providers.some(({ type }) => type === 'MbedCrypto')) return;
  let highest = 1;
  for (const record of claimed.keys()) {
    if (record.provider !== providers.MbedCrypto.number || collector.statusOf(record).fate === 'deleted')
      continue;
    highest = Math.max(highest, (record.content && keyIdFor(record.content.id, startup)) ?? 0);
  }
  const lastUserId = 0x3fffffff;
  const inTheWay = [...keyFiles.names]
    .map((name) => parseInt(name, 16))
    .filter((id) => id > highest && id <= lastUserId);
  if (inTheWay.length === 0) return;
  const message = `No mapping that the service sees names ${plural(inTheWay.length, 'key file')} here. Each will make one new key fail with PsaErrorAlreadyExists.`;
  collector.report('warning', keyFiles.folder, { code: 'key-files-unmapped', message });
}
