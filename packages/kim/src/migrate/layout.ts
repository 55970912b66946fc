// Where in the new folder each file goes: side by side, or at the paths that the service uses on a device.
import { readFileSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import { UserError } from '@parsec-conformance/support';
import type { ServicePaths } from '../config/locate.js';
import { formatConfig, readConfig, type ServiceConfig } from '../config/read-config.js';
import { isWithin } from '../device/device-path.js';
import type { Device } from '../device/device.js';
import type { Release } from '../releases.js';
import type { MigrateOptions } from './migration.js';
import { makeNewConfig } from './new-config.js';

export interface Layout {
  readonly out: string;
  /** The new working directory. With default paths, `root` is `out`. */
  readonly servicePaths: ServicePaths;
  /** Its path is in `out`. */
  readonly config: ServiceConfig;
  readonly configFile: Buffer;
}

/** The config that the new one is made from, and the release that reads it. */
interface BaseConfig {
  readonly config: ServiceConfig;
  readonly release: Release;
}

const defaultConfigPath = '/etc/parsec/config.toml';
const defaultDatabaseFolder = '/var/lib/parsec/kim-mappings/sqlite';

/**
 * The database paths are relative on purpose: started in the wrong folder, the service finds no mappings, and so
 * cannot erase those whose key files it does not see.
 */
function flatLayout(base: BaseConfig, out: string): Layout {
  const config = makeNewConfig(base.config, base.release, join(out, 'config.toml'), (index, count) =>
    count === 1 ? './mappings.sqlite3' : `./mappings-${index + 1}.sqlite3`,
  );
  const heading = '# Start the service in this folder: it looks here for its store and its key files.\n\n';
  return {
    out,
    servicePaths: { workdir: out },
    config,
    configFile: Buffer.from(heading + formatConfig(config.document)),
  };
}

function pathOnDevice(path: string, { root }: ServicePaths): string | undefined {
  if (root === undefined) return path;
  return isWithin(root, path) ? join('/', relative(root, path)) : undefined;
}

/** Key files in the wrong folder make the service erase their mappings, so this is never guessed. */
function workdirOnDevice({ servicePaths, settings }: Device, newWorkdir: string | undefined): string {
  const { source } = settings.workdir;
  const isKnown = source === 'unit' || (source === 'flag' && servicePaths.root !== undefined);
  const workdir = newWorkdir ?? (isKnown ? pathOnDevice(servicePaths.workdir, servicePaths) : undefined);
  if (workdir !== undefined && isAbsolute(workdir)) return join('/', workdir);
  throw new UserError("--default-paths needs the service's working directory on the new firmware.", {
    remedy: 'Give its absolute path with --new-workdir: usually /var/lib/parsec or /home/parsec.',
  });
}

function deviceLayout(base: BaseConfig, out: string, device: Device, options: MigrateOptions): Layout {
  const servicePaths = { root: out, workdir: join(out, workdirOnDevice(device, options.newWorkdir)) };
  const fromUnit =
    device.settings.config.source === 'unit' && pathOnDevice(device.configPath, device.servicePaths);
  const path = join(out, fromUnit || defaultConfigPath);
  if (device.newConfigPath === undefined) {
    const config = makeNewConfig(base.config, base.release, path, (index) =>
      index === 0 ? undefined : `${defaultDatabaseFolder}/mappings-${index + 1}.sqlite3`,
    );
    return { out, servicePaths, config, configFile: Buffer.from(formatConfig(config.document)) };
  }
  const onDisk = base.config.managers.find(({ type }) => type !== 'SQLite');
  if (onDisk) {
    throw new UserError(
      `The new config's key manager "${onDisk.name}" is OnDisk, and kim migrate writes only SQLite.`,
      {
        remedy:
          'With --default-paths the new config is used as it is. Give one whose managers are all SQLite.',
      },
    );
  }
  return { out, servicePaths, config: { ...base.config, path }, configFile: readFileSync(base.config.path) };
}

export function makeLayout(
  current: BaseConfig,
  release: Release,
  out: string,
  device: Device,
  options: MigrateOptions,
): Layout {
  const { newConfigPath } = device;
  const base = newConfigPath === undefined ? current : { config: readConfig(newConfigPath), release };
  if (options.defaultPaths === true) return deviceLayout(base, out, device, options);
  if (options.newWorkdir === undefined) return flatLayout(base, out);
  throw new UserError('--new-workdir needs --default-paths. Without it, --out is the new working directory.');
}

// A tree is copied over a device's own files, where these must keep their usual owner and mode.
const systemFolder = /^\/(|data|etc|home|mnt|opt|run|srv|tmp|usr|usr\/local|var|var\/lib|var\/local)$/;

/** Whether a folder, given by its path within `out`, belongs to the system and not to the service. */
export function isSystemFolder({ servicePaths }: Layout, path: string): boolean {
  return servicePaths.root !== undefined && systemFolder.test(join('/', path));
}
