import { dirname, isAbsolute, resolve } from 'node:path';
import { UserError } from '@parsec-conformance/support';
import { isWithin } from '../device/device-path.js';
import { statIfPresent } from '../store/files.js';
import { locate, type ServicePaths } from './locate.js';

function requireFolder(path: string, what: string): string {
  if (statIfPresent(path)?.isDirectory()) return path;
  throw new UserError(`The ${what} ${path} is not a folder.`, { remedy: 'Correct the path.' });
}

/** Finds where the service runs: in `workdir`, or else beside its config. Under a root, it may be the device's path. */
export function resolveServicePaths(configPath: string, options: Partial<ServicePaths>): ServicePaths {
  const root = options.root === undefined ? undefined : requireFolder(resolve(options.root), 'root');
  const given = options.workdir ?? dirname(resolve(configPath));
  const isDevicePath =
    root !== undefined && options.workdir !== undefined && isAbsolute(given) && !isWithin(root, given);
  const workdir = isDevicePath ? locate(given, { root, workdir: root }) : resolve(given);
  return { root, workdir: requireFolder(workdir, 'working directory') };
}
