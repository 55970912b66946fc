import { readStore, type StoreLocation } from '@parsec-conformance/kim';
import { keyId } from './key-name.js';

export type StorePlace = Pick<StoreLocation, 'path' | 'type'>;

async function countMappings(stores: readonly StorePlace[]): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  for (const { path, type } of stores) {
    for (const record of (await readStore(path, type)).records) {
      if (!record.internal) counts.set(keyId(record), (counts.get(keyId(record)) ?? 0) + 1);
    }
  }
  return counts;
}

/** Notes what the stores hold. The function that it returns says how many mappings of each key have gone since. */
export async function watchForErasures(
  stores: readonly StorePlace[],
): Promise<() => Promise<Map<string, number>>> {
  const before = await countMappings(stores);
  return async () => {
    const after = await countMappings(stores);
    return new Map([...before].map(([id, count]) => [id, count - (after.get(id) ?? 0)]));
  };
}
