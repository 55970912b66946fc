// Finds every store that a migration takes keys from. A wrong path must not turn into an empty store and exit 0.
import { resolve } from 'node:path';
import { distinct, plural, shellWord, UserError } from '@parsec-conformance/support';
import { describeDevice, type DeviceDescription } from '../check/describe-device.js';
import { findOtherStores, hasClientKeys, isConfigTooNew } from '../check/old-stores.js';
import { type Deployment, startupWithoutUpgrade, storesOf, usedManagers } from '../check/startup.js';
import { locateStores } from '../config/locate.js';
import { readConfig, type ServiceConfig } from '../config/read-config.js';
import type { Device } from '../device/device.js';
import { providers } from '../identifiers.js';
import { findReleaseOrNewer, type Release } from '../releases.js';
import { findKeyFiles, type KeyFiles } from '../store/key-files.js';
import { StoreCache } from '../store/store-cache.js';
import { emptyStore, requireReadable, type Store } from '../store/store.js';
import type { MigrateOptions, StoreToMerge } from './migration.js';

export interface MigrationSources {
  /** The device as it runs, then as it would run on each further store. */
  readonly before: readonly [DeviceDescription, ...DeviceDescription[]];
  readonly stores: readonly Store[];
  /** Stores nearby that no config and no flag names. */
  readonly disused: readonly Store[];
  readonly keyFiles: KeyFiles;
}

const giveOldConfig = 'Give --config the file that the old release ran with, and --new-config any newer one.';

function requireStores(deployment: Deployment, { unknownWorkdir }: Device, accept: readonly string[]): void {
  const { config, managers } = deployment;
  const remedy = `${giveOldConfig} For a copy of a device's files, add --root.`;
  if (managers.length === 0) throw new UserError(`${config.path} names no key manager.`, { remedy });
  const expected = managers.some(({ store }) => store.exists) ? usedManagers(deployment) : managers;
  for (const { manager, path, store } of expected) {
    if (store.exists || accept.includes(`empty-store:${manager}`)) continue;
    throw new UserError(`There is no store at ${path}. ${unknownWorkdir?.message ?? ''}`.trim(), {
      remedy: `${unknownWorkdir?.remedy ?? remedy} If there never was one, add --accept ${shellWord(`empty-store:${manager}`)}`,
    });
  }
}

function requireKeys(
  { stores, disused, keyFiles }: Omit<MigrationSources, 'before'>,
  config: ServiceConfig,
): void {
  if (stores.some((store) => hasClientKeys(store) || store.faults.length > 0)) return;
  const empty = `${config.path} leads to no keys`;
  const other = disused.find(hasClientKeys);
  if (other) {
    throw new UserError(`${empty}, but ${other.path} has some.`, {
      remedy: `${giveOldConfig} Or add --merge ${shellWord(other.path)}`,
    });
  }
  if (keyFiles.names.size === 0) return;
  throw new UserError(`${empty}, but ${keyFiles.folder} has ${plural(keyFiles.names.size, 'key file')}.`, {
    remedy: `${giveOldConfig} If the key files are not wanted, give --workdir a folder without them.`,
  });
}

/** The current providers and authenticator, as if they used a store that `merge` names. */
function onMergedStore(store: Store, config: ServiceConfig, release: Release): Deployment {
  const { path, type } = store;
  return {
    release,
    config: { ...config, providers: config.providers.map((provider) => ({ ...provider, manager: path })) },
    managers: [{ manager: path, type, path, isDefault: false, store }],
  };
}

/** `--from` may describe only the store in use, and a wrong writer loses every PKCS11 key. */
function writerOf(store: Store, { from }: StoreToMerge, fallback: Release, isFallbackSure: boolean): Release {
  if (from !== undefined) return findReleaseOrNewer(from);
  const hasPkcs11Keys = store.records.some(({ provider }) => provider === providers.Pkcs11.number);
  if (isFallbackSure || store.type === 'SQLite' || !hasPkcs11Keys) return fallback;
  throw new UserError(`${store.path} has PKCS11 keys, whose ids depend on the release that wrote them.`, {
    remedy: `Name that release: --merge ${shellWord(`${store.path}=VERSION`)}`,
  });
}

async function readMergedStore({ path }: StoreToMerge, device: Device, cache: StoreCache): Promise<Store> {
  const store = await cache.read(resolve(device.localPath(path)));
  if (store.records.length > 0 || store.faults.length > 0) return store;
  throw new UserError(`There are no mappings to merge at ${store.path}.`, {
    remedy: "Give --merge an on-disk store's folder or a SQLite file, as kim check names it.",
  });
}

/** Reads the stores of the old config, those that the new config has used already, and those that `merge` names. */
export async function readSources(
  device: Device,
  { from, to }: { readonly from: Release; readonly to: Release },
  { merge = [], accept = [] }: MigrateOptions,
): Promise<MigrationSources> {
  const { servicePaths, newConfigPath } = device;
  const cache = new StoreCache();
  const deploy = async (config: ServiceConfig, release: Release): Promise<Deployment> => ({
    release,
    config,
    managers: await cache.attach(locateStores(config, release, servicePaths)),
  });

  const config = readConfig(device.configPath);
  const isTooNew = isConfigTooNew({ config }, from);
  if (isTooNew && merge.length === 0) {
    throw new UserError(`${config.path} has a SQLite manager, so ${from.version} did not run with it.`, {
      remedy: `${giveOldConfig} Or name the old store with --merge.`,
    });
  }
  const current = await deploy(config, isTooNew ? to : from);
  requireStores(current, device, accept);

  const further: Deployment[] = [];
  const configured = [current];
  if (newConfigPath !== undefined) {
    const next = await deploy(readConfig(newConfigPath), to);
    // The old config alone says who reaches the keys in its own stores.
    const managers = next.managers.map((manager) =>
      storesOf(current).some((store) => store === manager.store || store.path === manager.path)
        ? { ...manager, store: emptyStore(manager.type, manager.path, false) }
        : manager,
    );
    if (managers.some(({ store }) => store.exists)) further.push({ ...next, managers });
    configured.push(next);
  }
  for (const given of merge) {
    const store = await readMergedStore(given, device, cache);
    further.push(onMergedStore(store, config, writerOf(store, given, from, isTooNew)));
  }

  const stores = distinct([current, ...further].flatMap(storesOf)).filter(({ exists }) => exists);
  stores.forEach(requireReadable);
  const nearby = [];
  for (const deployment of configured)
    nearby.push(...(await findOtherStores(deployment, servicePaths, cache)));
  const disused = distinct(nearby).filter((store) => !stores.includes(store));
  const keyFiles = findKeyFiles(servicePaths.workdir);
  requireKeys({ stores, disused, keyFiles }, config);

  // The user owns the new folder. Whether it may read the old one makes no difference to the result.
  const describe = (deployment: Deployment): DeviceDescription =>
    describeDevice(startupWithoutUpgrade(deployment, { ...device, user: undefined }, keyFiles));
  return { before: [describe(current), ...further.map(describe)], stores, disused, keyFiles };
}
