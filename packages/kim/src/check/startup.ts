import type { ServicePaths, StoreLocation } from '../config/locate.js';
import type { ProviderConfig, ServiceConfig } from '../config/read-config.js';
import type { Device, DeviceFinding } from '../device/device.js';
import { type AuthenticatorType, type ProviderKind, providers } from '../identifiers.js';
import type { Release } from '../releases.js';
import type { KeyFiles } from '../store/key-files.js';
import type { Store, StoreRecord } from '../store/store.js';
import { Account } from './account.js';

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

/** Everything that one start of the service depends on. */
export interface Startup extends Deployment {
  readonly servicePaths: ServicePaths;
  readonly keyFiles: KeyFiles;
  /** The release that wrote the stores, if it is known. */
  readonly from?: Release;
  /** The config before the upgrade, which may be the same one. */
  readonly oldConfig: ServiceConfig;
  /** Set if the working directory is only a guess, so that a missing key file proves nothing. */
  readonly unknownWorkdir?: DeviceFinding;
  /** The managers that providers used before the upgrade. The service made their stores, so they should exist. */
  readonly expectedManagers: readonly Manager[];
  /** Stores that held the keys before the upgrade, and that the new release does not open. */
  readonly leftBehind: readonly Store[];
  /** Stores nearby that it does not open either, and that seem to have gone out of use earlier. */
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

/** The managers that a provider uses. */
export function usedManagers(deployment: Deployment): Manager[] {
  return deployment.managers.filter(({ manager, store }) =>
    deployment.config.providers.some(
      (provider) => provider.manager === manager && storeOf(provider, deployment) === store,
    ),
  );
}

/** The provider that gets the requests for a type, if it looks their keys up in this store. */
export function servingProvider(
  type: ProviderKind['type'] | undefined,
  store: Store,
  deployment: Deployment,
): ProviderConfig | undefined {
  const { config, release } = deployment;
  const ofType = config.providers.filter(
    (provider) => provider.type === type && storeOf(provider, deployment) !== undefined,
  );
  const provider = ofType.at(release.secondProviderOfType === 'takes-over' ? -1 : 0);
  return provider && storeOf(provider, deployment) === store ? provider : undefined;
}

/** A restart of a device with the release and the config that it has now. */
export function startupWithoutUpgrade(
  deployment: Deployment,
  { servicePaths, user, unknownWorkdir }: Device,
  keyFiles: KeyFiles,
): Startup {
  return {
    ...deployment,
    servicePaths,
    keyFiles,
    unknownWorkdir,
    from: deployment.release,
    oldConfig: deployment.config,
    expectedManagers: [],
    leftBehind: [],
    disused: [],
    account: new Account(user, deployment.config, storesOf(deployment)),
    bigEndian: false,
  };
}

/** Whether a provider lists a record of its store, and checks it at start-up. */
export function listsRecord(provider: ProviderConfig, record: StoreRecord): boolean {
  const { number, uuid } = providers[provider.type];
  if (record.row === undefined) return record.provider === number;
  return record.row.providerUuid === uuid && record.row.providerName === provider.name;
}

/** A config without `[authenticator]` can only have run under a release that always used Direct. */
export function authenticatorOf(config: ServiceConfig, release: Release | undefined): AuthenticatorType {
  return release?.authenticatorTypes.length === 0 ? 'Direct' : (config.authenticator ?? 'Direct');
}
