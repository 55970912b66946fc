// Stores and key files that the new release will not connect with any client.
import { plural } from 'parsec-conformance/support';
import { providers } from '../identifiers.js';
import { isNamed, keyIdentity, type StoreRecord } from '../store/store.js';
import type { Ledger } from './ledger.js';
import { keyIdFor } from './providers/mbed-crypto.js';
import { type Situation, storeOf, storesOf } from './situation.js';
import type { Claimed } from './start-providers.js';

/** Reports and returns the keys that stay behind in stores that are no longer opened. */
export function checkLeftBehind(situation: Situation, ledger: Ledger): StoreRecord[] {
  if (situation.leftBehind.length === 0) return [];
  const stores = storesOf(situation);
  const carried = new Set(stores.flatMap(({ records }) => records.map(keyIdentity)));
  const opened = stores.map(({ path }) => path).join(' and ') || 'no store';
  return situation.leftBehind.flatMap((store) => {
    const records = store.records.filter(
      (record) => isNamed(record) && !record.internal && !carried.has(keyIdentity(record)),
    );
    const message = `will be hidden: ${situation.release.version} opens ${opened}, and not the store that holds it.`;
    for (const record of records) ledger.lose(record, 'hidden', { code: 'store-left-behind', message });
    return records;
  });
}

/** An absent store is right for a new device, but is also how a wrong path looks. */
export function checkMissingStores(situation: Situation, keysStayBehind: boolean, ledger: Ledger): void {
  const { config, keyFiles } = situation;
  const mbedStores = config.providers
    .filter(({ type }) => type === 'MbedCrypto')
    .map((provider) => storeOf(provider, situation));
  for (const store of keysStayBehind ? [] : storesOf(situation).filter(({ exists }) => !exists)) {
    const missing = 'There is no store here, so the service will start with no keys';
    if (mbedStores.includes(store) && keyFiles.names.size > 0) {
      const message = `${missing}, although its working directory has ${plural(keyFiles.names.size, 'key file')}.`;
      ledger.report('risk', store.path, { code: 'mappings-not-found', message });
    } else {
      ledger.report('warning', store.path, { code: 'store-missing', message: `${missing}.` });
    }
  }
}

/** Mbed Crypto counts on from the highest id that it has loaded, so it runs into any key file above that. */
export function checkUnmappedKeyFiles(claimed: Claimed, situation: Situation, ledger: Ledger): void {
  const { config, keyFiles } = situation;
  if (ledger.stopped || !config.providers.some(({ type }) => type === 'MbedCrypto')) return;
  let highest = 1;
  for (const record of claimed.keys()) {
    if (record.provider !== providers.MbedCrypto.number || ledger.standing(record).fate === 'deleted')
      continue;
    highest = Math.max(highest, (record.content && keyIdFor(record.content.id, situation)) ?? 0);
  }
  const lastUserId = 0x3fffffff;
  const inTheWay = [...keyFiles.names]
    .map((name) => parseInt(name, 16))
    .filter((id) => id > highest && id <= lastUserId);
  if (inTheWay.length === 0) return;
  const message = `No mapping that the service sees names ${plural(inTheWay.length, 'key file')} here. Each will make one new key fail with PsaErrorAlreadyExists.`;
  ledger.report('warning', keyFiles.folder, { code: 'key-files-unmapped', message });
}
