import { locateStores } from '../config/locate.js';
import { readConfig } from '../config/read-config.js';
import type { Device, DeviceOptions } from '../device/device.js';
import { withDevice } from '../device/with-device.js';
import { findReleaseOrNewer, type Release, releases } from '../releases.js';
import { findKeyFiles } from '../store/key-files.js';
import { StoreCache } from '../store/store-cache.js';
import { Account } from './account.js';
import { reportDeviceFindings } from './device-findings.js';
import { compareDevices } from './compare-devices.js';
import { describeDevice } from './describe-device.js';
import { expandFeatures } from './features.js';
import { findOtherStores, hasClientKeys, isConfigTooNew } from './old-stores.js';
import { toPrediction } from './predict.js';
import type { Prediction } from './prediction.js';
import { startupWithoutUpgrade, storesOf, usedManagers } from './startup.js';

export interface CheckOptions extends DeviceOptions {
  /** The release that is to start. */
  readonly to: string;
  /** The release that wrote the store. */
  readonly from?: string;
  /** The cargo features of the new release's build. */
  readonly features?: readonly string[];
  readonly bigEndian?: boolean;
  /** Changes that are meant, each as the `change` of its finding. */
  readonly accept?: readonly string[];
}

/** Stands for an old release that is unknown: the new one, but honouring whichever authenticator the config has. */
function unknownOldRelease(release: Release): Release {
  return { ...release, authenticatorTypes: (releases.at(-1) ?? release).authenticatorTypes };
}

/** `checkUpgrade` for a device that has been found already. */
export async function checkDevice(device: Device, options: CheckOptions): Promise<Prediction> {
  const { servicePaths, newServicePaths } = device;
  const release = findReleaseOrNewer(options.to);
  const from = options.from === undefined ? undefined : findReleaseOrNewer(options.from);
  const features = options.features && expandFeatures(options.features, release);
  const oldConfig = readConfig(device.configPath);
  const config = device.newConfigPath === undefined ? oldConfig : readConfig(device.newConfigPath);

  const cache = new StoreCache();
  const deployment = {
    release,
    config,
    managers: await cache.attach(locateStores(config, release, newServicePaths)),
  };
  const oldManagers = await cache.attach(locateStores(oldConfig, from ?? release, servicePaths));
  const [stores, oldStores] = [storesOf(deployment), storesOf({ managers: oldManagers })];
  const unopened = oldStores.filter((store) => !stores.includes(store));
  const others = (await findOtherStores(deployment, servicePaths, cache)).filter(
    (store) => !oldStores.includes(store),
  );
  const isTooNew = from !== undefined && isConfigTooNew({ config: oldConfig }, from);
  const isConfigReplaced = isTooNew || ![...oldStores, ...stores].some(hasClientKeys);

  const oldRelease = from === undefined || isTooNew ? unknownOldRelease(release) : from;
  const old = { release: oldRelease, config: oldConfig, managers: oldManagers };
  const before = describeDevice({
    ...startupWithoutUpgrade(old, device, findKeyFiles(servicePaths.workdir)),
    from,
    bigEndian: options.bigEndian ?? false,
  });
  const after = describeDevice(
    {
      ...before.startup,
      ...deployment,
      servicePaths: newServicePaths,
      keyFiles:
        newServicePaths === servicePaths ? before.startup.keyFiles : findKeyFiles(newServicePaths.workdir),
      unknownWorkdir: newServicePaths === servicePaths ? device.unknownWorkdir : undefined,
      expectedManagers: usedManagers(old),
      leftBehind: isConfigReplaced ? [...unopened, ...others] : unopened,
      disused: isConfigReplaced ? [] : others,
      account: new Account(device.user, config, stores),
      features,
    },
    options.accept,
  );
  compareDevices([before], after);
  reportDeviceFindings(device, before, after);
  return toPrediction(after, device);
}

/** Says what starting a release would do to a service's keys. It reads files only, and changes none. */
export function checkUpgrade(options: CheckOptions): Promise<Prediction> {
  return withDevice(options, (device) => checkDevice(device, options));
}
