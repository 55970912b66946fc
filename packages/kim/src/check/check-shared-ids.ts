import { groupBy } from '@parsec-conformance/support';
import { tpmAuthValue } from '../format/key-id.js';
import { providers } from '../identifiers.js';
import { keySelector } from '../store/store.js';
import type { KeyAccess } from './describe-device.js';
import { type FindingCollector, ownerAndName } from './finding-collector.js';
import { useDifferentTokens } from './providers/pkcs11.js';
import type { Startup } from './startup.js';

/** A public key that was imported into a TPM twice gets one id both times, and shares no secret. */
export function canShareMaterial({ record: { provider, content }, material }: KeyAccess): boolean {
  if (material === undefined || content === undefined) return false;
  return provider !== providers.Tpm.number || Boolean(tpmAuthValue(content.id)?.length);
}

function isOtherName({ record: one }: KeyAccess, { record: other }: KeyAccess): boolean {
  return one.application !== other.application || one.name !== other.name;
}

export const separateDatabases =
  'Run kim migrate with a --new-config that gives each provider a key manager of its own.';

/** Rows that lead to another application's key when their names are sent to that key's provider. */
export function findCrossProviderIds(
  keys: readonly KeyAccess[],
): [row: KeyAccess, other: KeyAccess, message: string][] {
  const rows = keys.filter(({ otherMaterials }) => otherMaterials.length > 0);
  const byMaterial = groupBy(
    rows.length > 0 ? keys.filter(({ reachable }) => reachable) : [],
    ({ material }) => material,
  );
  return rows.flatMap((row) => {
    const other = row.otherMaterials
      .flatMap((material) => byMaterial.get(material) ?? [])
      .find(({ record }) => record.application !== row.record.application);
    if (other === undefined) return [];
    const message = `also leads to ${ownerAndName(other.record)} if its name is sent to that key's provider, because they share a database.`;
    return [[row, other, message]];
  });
}

/** Two names for one key: each owner can use the other's key, and destroy it. */
export function checkSharedIds(
  keys: readonly KeyAccess[],
  { release }: Startup,
  collector: FindingCollector,
): void {
  const onOneToken = ({ claim: one }: KeyAccess, { claim: other }: KeyAccess): boolean =>
    one === undefined || other === undefined || !useDifferentTokens(one.provider, other.provider, release);
  for (const group of groupBy(keys.filter(canShareMaterial), ({ material }) => material).values()) {
    if (group.length === 1) continue;
    const [first, ...others] = group.toSorted(
      (one, other) => Number(other.reachable) - Number(one.reachable),
    );
    if (first === undefined) continue;
    for (const key of others.filter((other) => isOtherName(first, other) && onOneToken(first, other))) {
      const effect = key.reachable ? 'both names lead to one key' : 'it must stay unreachable';
      collector.reportRecord(key.reachable ? 'risk' : 'warning', key.record, {
        code: 'key-id-shared',
        message: `has the same key id as ${ownerAndName(first.record)}, so ${effect}.`,
        change: key.reachable ? `shared-id:${keySelector(key.record)}` : undefined,
      });
    }
  }
  for (const [{ record }, , message] of findCrossProviderIds(keys)) {
    const change = `shared-id:${keySelector(record)}`;
    collector.reportRecord('risk', record, {
      code: 'key-id-shared',
      message,
      remedy: separateDatabases,
      change,
    });
  }
}
