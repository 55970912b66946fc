// Stores and key files that the new release will not connect with any client.
import { plural, shellWord } from '@parsec-conformance/support';
import { providers } from '../identifiers.js';
import { requireReadable, type Store, type StoreRecord } from '../store/store.js';
import type { FindingCause, FindingCollector } from './finding-collector.js';
import { checkLinks } from './load-store.js';
import { hasClientKeys, keysOnlyIn } from './old-stores.js';
import { keyIdFor } from './providers/mbed-crypto.js';
import { type Startup, storesOf } from './startup.js';
import type { Claimed } from './start-providers.js';

/** The finding for a store that no config names, if it has keys that the `opened` ones lack, or may have. */
export function disusedStoreCause(store: Store, opened: readonly Store[]): FindingCause | undefined {
  requireReadable(store);
  const { length } = keysOnlyIn(store, opened);
  if (length === 0 && !isDamagedDatabase(store)) return undefined;
  const content =
    length > 0
      ? `has ${plural(length, 'key')} that the service will not see`
      : 'is damaged, and may have keys';
  return {
    code: 'store-disused',
    message: `The config does not lead to this store, which ${content}.`,
    remedy: `If its keys are still wanted, run kim migrate with --merge ${shellWord(store.path)}`,
  };
}

function isDamagedDatabase({ faults }: Store): boolean {
  return faults.some(({ kind }) => kind === 'database' || kind === 'schema');
}

/** Reports and returns the keys that stay behind in stores that are no longer opened. */
export function checkLeftBehind(startup: Startup, collector: FindingCollector): StoreRecord[] {
  const { release, leftBehind, disused } = startup;
  const stores = storesOf(startup);
  for (const store of disused) {
    const cause = disusedStoreCause(store, stores);
    if (cause) collector.report('warning', store.path, cause);
  }
  const opened = stores.map(({ path }) => path).join(' and ') || 'no store';
  const message = `will be hidden: ${release.version} opens ${opened}, and not the store that holds it.`;
  return leftBehind.flatMap((store) => {
    requireReadable(store);
    checkLinks(store, collector);
    const cause = {
      code: 'store-left-behind',
      message,
      remedy: `Run kim migrate with --merge ${shellWord(store.path)}`,
    } as const;
    if (isDamagedDatabase(store))
      collector.report('risk', store.path, {
        ...cause,
        message: 'This store is no longer opened, and is too damaged to show its keys.',
      });
    const records = keysOnlyIn(store, stores);
    const wasConfigured = startup.expectedManagers.some((manager) => manager.store === store);
    for (const record of records)
      collector.lose(record, 'hidden', wasConfigured ? { ...cause, remedy: undefined } : cause);
    return records;
  });
}

/** Why there should be mappings, although the config leads to none. */
function signOfKeys(startup: Startup): string | undefined {
  const { config, from, keyFiles, leftBehind } = startup;
  const stores = storesOf(startup);
  if (stores.some(({ faults }) => faults.length > 0)) return undefined;
  const mayNameKeyFile = ({ provider, internal }: StoreRecord): boolean =>
    !internal && (provider === undefined || provider === providers.MbedCrypto.number);
  const hasMbedCrypto = config.providers.some(({ type }) => type === 'MbedCrypto');
  if (hasMbedCrypto && keyFiles.names.size > 0 && !stores.some(({ records }) => records.some(mayNameKeyFile)))
    return `its working directory has ${plural(keyFiles.names.size, 'key file')}`;
  const anyExists = [...stores, ...leftBehind].some(({ exists }) => exists);
  return from && !anyExists ? `${from.version} made a store when it first started` : undefined;
}

/** An absent or empty store is right for a new device, but is also how a wrong path looks. */
export function checkMissingStores(startup: Startup, collector: FindingCollector): void {
  const { managers, expectedManagers } = startup;
  const sign = signOfKeys(startup);
  const expected = new Set(expectedManagers.map(({ store }) => store));
  const names = new Map([...managers, ...expectedManagers].map(({ store, manager }) => [store, manager]));
  for (const [store, manager] of names) {
    const { path, exists } = store;
    const change = `empty-store:${manager}`;
    if (sign !== undefined && !hasClientKeys(store)) {
      const message = `${exists ? 'This store is empty' : 'There is no store here'}, although ${sign}.`;
      collector.report('risk', path, { code: 'mappings-not-found', message, change });
    } else if (!exists && expected.has(store)) {
      const message = 'There is no store here, although the service makes one when it first starts.';
      collector.report('risk', path, { code: 'store-missing', message, change });
    } else if (!exists) {
      const message = 'There is no store here, so the service will make an empty one.';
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
