// A device in the terms that are compared across an upgrade: who reaches which key, where, with which policy.
import type { ProviderConfig } from '../config/read-config.js';
import { authenticatorNumbers, providerByNumber, providers } from '../identifiers.js';
import { isNamed, type NamedRecord, type Store, type StoreRecord } from '../store/store.js';
import { checkConfig } from './check-config.js';
import { checkLeftBehind, checkMissingStores, checkUnmappedKeyFiles } from './check-leftovers.js';
import { isValidApplicationName, checkReach } from './check-reach.js';
import { checkSharedIds } from './check-shared-ids.js';
import { checkSocket } from './check-socket.js';
import { checkWriter } from './check-writer.js';
import { FindingCollector } from './finding-collector.js';
import { type MaterialId, materialOf } from './key-material.js';
import { loadStore } from './load-store.js';
import { type Claim, startProviders } from './start-providers.js';
import { authenticatorOf, servingProvider, type Startup, storesOf } from './startup.js';

/** One mapping of a client's key. Its record has the application, the key's name and the policy. */
export interface KeyAccess {
  readonly record: NamedRecord;
  /** The number of the authenticator that its owner has to use. */
  readonly authenticator: number;
  /** The provider that answers requests for it, whose settings name the token or TPM. */
  readonly servedBy?: ProviderConfig;
  /** The provider that lists it, and checks it at start-up. */
  readonly claim?: Claim;
  readonly material?: MaterialId;
  /** Whether a request can name it and arrive at a key. A reachable key may still be unlisted or unusable. */
  readonly reachable: boolean;
  /** The keys that its owner gets by sending its name to another provider. */
  readonly otherMaterials: readonly MaterialId[];
  /** Whether another path in its store spells the same name. The service may use either. */
  readonly isDuplicate: boolean;
}

export interface DeviceDescription {
  readonly startup: Startup;
  /** The findings of this start-up, and each key's fate. */
  readonly collector: FindingCollector;
  readonly keys: readonly KeyAccess[];
  /** Mappings in stores that this start-up should have opened, and does not. */
  readonly leftBehind: readonly NamedRecord[];
}

/**
 * SQLite hands a row's id to whichever provider is asked. That finds a key only where ids are small numbers, as they are
 * in these two providers, and in the first bytes of a legacy TPM context.
 */
function materialsInOtherProviders(record: StoreRecord, store: Store, startup: Startup): MaterialId[] {
  if (record.row === undefined) return [];
  return [providers.MbedCrypto, providers.TrustedService]
    .filter(({ type, number }) => number !== record.provider && servingProvider(type, store, startup))
    .flatMap(({ number }) => materialOf({ ...record, provider: number }, startup) ?? []);
}

function describeKey(
  record: NamedRecord,
  store: Store,
  claim: Claim | undefined,
  startup: Startup,
  collector: FindingCollector,
  isDuplicate: boolean,
): KeyAccess {
  const configured = authenticatorOf(startup.config, startup.release);
  const authenticator = record.row?.authenticator ?? authenticatorNumbers[configured];
  // SQLite finds a row by its owner and name alone, so the provider's name plays no part here.
  const servedBy = collector.statusOf(record).codes.includes('provider-shadowed')
    ? undefined
    : servingProvider(providerByNumber(record.provider)?.type, store, startup);
  const material = materialOf(record, startup);
  const hasOwner =
    authenticator === authenticatorNumbers[configured] &&
    isValidApplicationName(configured, record.application);
  const reachable = hasOwner && servedBy !== undefined && material !== undefined;
  const otherMaterials = hasOwner ? materialsInOtherProviders(record, store, startup) : [];
  return { record, authenticator, servedBy, claim, material, reachable, otherMaterials, isDuplicate };
}

function isClientKey(record: StoreRecord): record is NamedRecord {
  return isNamed(record) && !record.internal;
}

/** Simulates a release's start-up in the service's own order. `accept` names the changes that the user accepts. */
export function describeDevice(startup: Startup, accept: readonly string[] = []): DeviceDescription {
  const { from, oldConfig, keyFiles } = startup;
  const collector = new FindingCollector(accept);
  const stores = storesOf(startup);

  checkConfig(startup, collector);
  const loaded = new Map(stores.map((store) => [store, loadStore(store, startup, collector)]));
  const claimed = startProviders(loaded, startup, collector);
  checkReach(loaded, claimed, startup, collector);
  const leftBehind = checkLeftBehind(startup, collector).filter(isClientKey);
  if (leftBehind.length === 0) checkMissingStores(startup, collector);
  checkUnmappedKeyFiles(claimed, startup, collector);
  checkSocket(startup, collector);
  if (from) checkWriter({ from, config: oldConfig, stores, keyFiles }, collector);

  const simulated = new Set([...loaded.values()].flat());
  const keys = stores.flatMap((store) =>
    store.records
      .filter(isClientKey)
      .map((record) =>
        describeKey(record, store, claimed.get(record), startup, collector, !simulated.has(record)),
      ),
  );
  checkSharedIds(keys, startup, collector);
  return { startup, collector, keys, leftBehind };
}
