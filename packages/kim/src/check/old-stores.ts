// Finds the stores that held keys before the upgrade, and that the new release will not open.
import { locate, type Place } from '../config/locate.js';
import { textAt } from '../config/read-config.js';
import { describeKeyId } from '../format/key-id.js';
import { type Release, releases } from '../releases.js';
import type { StoreCache } from '../store/store-cache.js';
import { isNamed, keyIdentity, type Store, type StoreRecord } from '../store/store.js';
import type { Deployment } from './startup.js';

export function hasClientKeys({ records }: Store): boolean {
  return records.some(({ internal }) => !internal);
}

/** Whether the config names a kind of store that the release does not have, and so is not the one it ran with. */
export function isConfigTooNew({ config }: Pick<Deployment, 'config'>, release: Release): boolean {
  return config.managers.some(({ type }) => !release.managerTypes.includes(type));
}

/**
 * Where the keys may be on a device whose config has already been replaced: at a store_path that SQLite ignores,
 * or at the default of an earlier release.
 */
export async function findLikelyOldStores(
  { config, managers }: Deployment,
  place: Place,
  cache: StoreCache,
): Promise<Store[]> {
  const named = config.managers.flatMap(({ table }) => textAt(table, 'store_path') ?? []);
  const defaults = managers.some(({ isDefault }) => isDefault)
    ? releases.map(({ defaultStorePath }) => defaultStorePath)
    : [];
  const locations = [...new Set([...named, ...defaults, './mappings'])].map((path) => ({
    path: locate(path, place),
    type: 'OnDisk' as const,
  }));
  const found = new Set((await cache.attach(locations)).map(({ store }) => store));
  return [...found].filter((store) => managers.every((manager) => manager.store !== store));
}

function idFormOf({ content, provider }: StoreRecord): string | undefined {
  return content && describeKeyId(content.id, provider, false).form;
}

/** A migration may have turned the id round, and the service converts a TPM context when it is first used. */
function isSameKey(old: StoreRecord, current: StoreRecord): boolean {
  if (old.content === undefined || current.content === undefined) return true;
  if (Buffer.compare(old.content.attributeBytes, current.content.attributeBytes) !== 0) return false;
  const id = Buffer.from(current.content.id);
  const wasConverted = idFormOf(old) === 'tpm-legacy-context' && idFormOf(current) === 'tpm-key-material';
  return wasConverted || id.equals(old.content.id) || id.equals(old.content.id.toReversed());
}

/** The keys of an old store that are in none of the new ones. Another key of the same name does not count. */
export function keysOnlyIn(old: Store, stores: readonly Store[]): StoreRecord[] {
  const byIdentity = stores.map(
    ({ records }) => new Map(records.map((record) => [keyIdentity(record), record])),
  );
  const isCarried = (record: StoreRecord): boolean =>
    byIdentity.some((records) => {
      const namesake = records.get(keyIdentity(record));
      return namesake !== undefined && isSameKey(record, namesake);
    });
  return old.records.filter((record) => isNamed(record) && !record.internal && !isCarried(record));
}
