import { locateStores } from '../config/locate.js';
import { findPlace } from '../config/place.js';
import { readConfig } from '../config/read-config.js';
import { findRelease } from '../releases.js';
import { findKeyFiles } from '../store/key-files.js';
import { StoreCache } from '../store/store-cache.js';
import { requireReadable } from '../store/store.js';
import { Account } from './account.js';
import { expandFeatures } from './features.js';
import { findLikelyOldStores, hasClientKeys, isConfigTooNew } from './old-stores.js';
import { predict } from './predict.js';
import type { Prediction } from './prediction.js';
import { storesOf } from './startup.js';

export interface CheckOptions {
  /** The config that the service runs with now. */
  readonly configPath: string;
  /** The release that is to start. */
  readonly to: string;
  /** The release that wrote the store. */
  readonly from?: string;
  /** The service's working directory; by default the config's folder. */
  readonly workdir?: string;
  /** A folder that holds a copy of the device's files. Absolute paths are looked up under it. */
  readonly root?: string;
  /** The config after the upgrade, if it changes. */
  readonly newConfigPath?: string;
  /** The working directory after the upgrade, if it changes. */
  readonly newWorkdir?: string;
  /** The account that the service runs under. With it, owners and modes are checked in full. */
  readonly serviceUid?: number;
  /** The cargo features of the new release's build. */
  readonly features?: readonly string[];
  readonly bigEndian?: boolean;
}

/** Says what starting a release would do to a service's keys. It reads files only, and changes none. */
export async function checkUpgrade(options: CheckOptions): Promise<Prediction> {
  const release = findRelease(options.to);
  const from = options.from === undefined ? undefined : findRelease(options.from);
  const features = options.features && expandFeatures(options.features, release);
  const oldConfig = readConfig(options.configPath);
  const config = options.newConfigPath === undefined ? oldConfig : readConfig(options.newConfigPath);
  const oldPlace = findPlace(oldConfig.path, options);
  const place =
    options.newWorkdir === undefined
      ? oldPlace
      : findPlace(config.path, { ...options, workdir: options.newWorkdir });

  const cache = new StoreCache();
  const deployment = { release, config, managers: await cache.attach(locateStores(config, release, place)) };
  const stores = storesOf(deployment);
  const earlier = storesOf({
    managers: await cache.attach(locateStores(oldConfig, from ?? release, oldPlace)),
  });
  const unopened = earlier.filter((store) => !stores.includes(store));
  const likely = (await findLikelyOldStores(deployment, oldPlace, cache)).filter(
    (store) => !earlier.includes(store),
  );
  const isConfigReplaced =
    ![...earlier, ...stores].some(hasClientKeys) || (from && isConfigTooNew({ config: oldConfig }, from));
  const [leftBehind, disused] = isConfigReplaced ? [[...unopened, ...likely], []] : [unopened, likely];
  leftBehind.forEach(requireReadable);

  const account = new Account(options.serviceUid, config, stores);
  const keyFiles = findKeyFiles(place.workdir);
  return predict({
    ...deployment,
    place,
    keyFiles,
    from,
    oldConfig,
    leftBehind,
    disused,
    account,
    features,
    bigEndian: options.bigEndian ?? false,
  });
}
