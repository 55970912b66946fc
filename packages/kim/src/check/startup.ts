import type { Place, StoreLocation } from '../config/locate.js';
import type { ProviderConfig, ServiceConfig } from '../config/read-config.js';
import { type AuthenticatorType, providers } from '../identifiers.js';
import type { Release } from '../releases.js';
import type { KeyFiles } from '../store/key-files.js';
import type { Store, StoreRecord } from '../store/store.js';
import type { Account } from './account.js';

export interface Manager extends StoreLocation {
  /** Managers with one path share one object. */
  readonly store: Store;
}

/** A release, its config, and the stores that the two lead to. */
export interface Deployment {
  readonly release: Release;
  readonly config: ServiceConfig;
  readonly managers: readonly Manager[];
}

/** Everything that a prediction rests on. */
export interface Startup extends Deployment {
  readonly place: Place;
  readonly keyFiles: KeyFiles;
  /** The release that wrote the stores, if it is known. */
  readonly from?: Release;
  /** The config before the upgrade, which may be the same one. */
  readonly oldConfig: ServiceConfig;
  /** Stores that held the keys before the upgrade, and that the new release does not open. */
  readonly leftBehind: readonly Store[];
  /** Stores near by that it does not open either, and that seem to have gone out of use earlier. */
  readonly disused: readonly Store[];
  readonly account: Account;
  /** The cargo features of the new release's build, if they are known. */
  readonly features?: readonly string[];
  readonly bigEndian: boolean;
}

export function storesOf({ managers }: Pick<Deployment, 'managers'>): Store[] {
  return [...new Set(managers.map((manager) => manager.store))];
}

/** Of two managers with one name, the last wins. */
export function storeOf(
  provider: ProviderConfig,
  { managers }: Pick<Deployment, 'managers'>,
): Store | undefined {
  return managers.findLast(({ manager }) => manager === provider.manager)?.store;
}

/** Whether a provider takes a record of its own store for its own. */
export function claims(provider: ProviderConfig, record: StoreRecord): boolean {
  const { number, uuid } = providers[provider.type];
  if (record.row === undefined) return record.provider === number;
  return record.row.providerUuid === uuid && record.row.providerName === provider.name;
}

/** A config without `[authenticator]` can only have run under a release that always used Direct. */
export function authenticatorOf(config: ServiceConfig, release: Release | undefined): AuthenticatorType {
  return release?.authenticatorTypes.length === 0 ? 'Direct' : (config.authenticator ?? 'Direct');
}
