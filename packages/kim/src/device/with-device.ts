import { resolve } from 'node:path';
import { UserError } from 'parsec-conformance/support';
import { findPlace } from '../config/place.js';
import type { Device, DeviceOptions } from './device.js';

/** Finds a service's config, working directory and user, and calls `use` with them. */
export async function withDevice<T>(options: DeviceOptions, use: (device: Device) => Promise<T>): Promise<T> {
  const { newConfigPath, newWorkdir, root, serviceUid, workdir } = options;
  if (options.configPath === undefined) {
    throw new UserError("The service's config is unknown.", { remedy: 'Name it with --config.' });
  }
  const configPath = resolve(options.configPath);
  const place = findPlace(configPath, options);
  return use({
    configPath,
    newConfigPath,
    place,
    newPlace: newWorkdir === undefined ? place : findPlace(configPath, { root, workdir: newWorkdir }),
    user: serviceUid === undefined ? undefined : { uid: serviceUid, ownersKept: true },
    settings: {
      config: { value: configPath, source: 'flag', origin: '--config' },
      workdir:
        workdir === undefined
          ? { value: place.workdir, source: 'assumed', origin: "the config's folder" }
          : { value: place.workdir, source: 'flag', origin: '--workdir' },
    },
    findings: [],
    localPath: (shownPath) => shownPath,
  });
}
