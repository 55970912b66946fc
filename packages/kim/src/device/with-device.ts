import { join, relative, resolve } from 'node:path';
import { UserError } from '@parsec-conformance/support';
import { locateStores, type ServicePaths } from '../config/locate.js';
import { readConfig } from '../config/read-config.js';
import { releases } from '../releases.js';
import { statIfPresent } from '../store/files.js';
import { findAccount } from './accounts.js';
import { chooseUnit } from './choose-unit.js';
import { type DeviceCopy, withCurrentCopy } from './current-copy.js';
import { DeviceFiles } from './device-files.js';
import { isWithin } from './device-path.js';
import type { Device, DeviceOptions, DeviceSetting } from './device.js';
import {
  assumeWorkdir,
  findConfig,
  findUser,
  findWorkdir,
  locateConfigFlag,
  locateWorkdirFlag,
} from './resolve-settings.js';
import { checkSandbox } from './systemd/sandbox.js';
import { startsWrapper } from './systemd/unit-settings.js';
import { checkAssumedWorkdir } from './unknown-workdir.js';

function requireWorkdir({ value, source, origin }: DeviceSetting): string {
  if (statIfPresent(value)?.isDirectory()) return value;
  const named = source === 'unit' ? `, from ${origin},` : '';
  throw new UserError(`The working directory ${value}${named} is not a folder.`, {
    remedy: source === 'unit' ? 'Add it to the copy, or name another with --workdir.' : 'Correct the path.',
  });
}

/** Of paths on this machine, the ones that are the device's, as the device has them. */
function devicePaths(paths: readonly string[], { root = '/' }: ServicePaths): string[] {
  return paths.filter((path) => isWithin(root, path)).map((path) => join('/', relative(root, path)));
}

function resolveDevice(options: DeviceOptions, copy?: DeviceCopy): Device {
  const files = new DeviceFiles(copy?.root);
  const unit = chooseUnit({ options, files, copy });
  const sources = { options, files, copy, unit };
  const named = findWorkdir(sources);
  const config = findConfig(sources, named);
  const serviceConfig = readConfig(config.value);
  const workdir = 'unknown' in named ? assumeWorkdir(config, named) : named;
  const servicePaths = { root: copy?.root, workdir: requireWorkdir(workdir) };
  const { user, setting } = findUser(sources, servicePaths.workdir);

  const storePaths = releases
    .slice(-1)
    .flatMap((newest) => locateStores(serviceConfig, newest, servicePaths));
  const stores = devicePaths(
    storePaths.map(({ path }) => path),
    servicePaths,
  );
  const isWrapped = workdir.source === 'unit' && !('unknown' in unit) && startsWrapper(unit);
  const doubt =
    'unknown' in named ? named.unknown : isWrapped && 'the unit starts a script, which may change it';
  const { newConfigPath, newWorkdir, root } = options;
  const newFolder = newWorkdir === undefined ? undefined : locateWorkdirFlag(newWorkdir, sources);
  return {
    configPath: config.value,
    newConfigPath: newConfigPath && locateConfigFlag(newConfigPath, sources),
    servicePaths,
    newServicePaths:
      newFolder === undefined
        ? servicePaths
        : {
            ...servicePaths,
            workdir: requireWorkdir({ value: newFolder, source: 'flag', origin: '--new-workdir' }),
          },
    user,
    settings: { config, workdir, user: setting },
    findings:
      'unknown' in unit
        ? []
        : checkSandbox(
            unit,
            [...devicePaths([servicePaths.workdir], servicePaths), ...stores],
            devicePaths([config.value], servicePaths),
          ),
    unknownWorkdir: doubt
      ? checkAssumedWorkdir(files, servicePaths.workdir, doubt, {
          stores,
          home: findAccount(files, 'parsec')?.home,
        })
      : undefined,
    localPath: (shown) =>
      copy?.access && root !== undefined && isWithin(root, shown)
        ? join(copy.root, relative(root, shown))
        : shown,
  };
}

/** Finds a service's config, working directory and user, and calls `use` with them. */
export async function withDevice<T>(options: DeviceOptions, use: (device: Device) => Promise<T>): Promise<T> {
  if (options.root === undefined) return use(resolveDevice(options));
  const root = resolve(options.root);
  const useCopy = (copy: DeviceCopy): Promise<T> =>
    withCurrentCopy(copy, () => use(resolveDevice(options, copy)));
  const stats = statIfPresent(root);
  if (stats?.isDirectory()) return useCopy({ root });
  // Loaded on demand, with zlib and the streams that it needs.
  if (stats?.isFile())
    return (await import('./archive/with-archive.js')).withArchive(root, useCopy, options.signal);
  throw new UserError(`The root ${root} is not a folder or a tar archive.`, { remedy: 'Correct the path.' });
}
