// Decides each setting: a flag wins, then the unit, then an assumption.
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { UserError } from '@parsec-conformance/support';
import { locate } from '../config/locate.js';
import { accessAt, statIfPresent } from '../store/files.js';
import { findAccount, findGids } from './accounts.js';
import type { DeviceCopy } from './current-copy.js';
import type { DeviceFiles } from './device-files.js';
import { isWithin } from './device-path.js';
import type { DeviceOptions, DeviceSetting, ServiceUser } from './device.js';
import type { Unit, Unknown } from './systemd/load-unit.js';
import { configOf, userOf, workdirOf } from './systemd/unit-settings.js';

const usualConfig = '/etc/parsec/config.toml';

/** Where the settings are looked for. */
export interface SettingSources {
  readonly options: DeviceOptions;
  readonly files: DeviceFiles;
  readonly copy?: DeviceCopy;
  readonly unit: Unit | Unknown;
}

/** A path that starts with the root's own, be that a folder or an archive, is in the copy. */
function pathInCopy(
  path: string,
  { options: { root }, files }: Omit<SettingSources, 'unit'>,
): string | undefined {
  return root !== undefined && isWithin(root, path) ? files.localPath(relative(root, path)) : undefined;
}

/** An absolute path may be the device's or ours. In an archive the device's comes first, and in a folder ours. */
export function locateConfigFlag(path: string, sources: Omit<SettingSources, 'unit'>): string {
  const { copy, files } = sources;
  const inCopy = pathInCopy(path, sources);
  if (inCopy !== undefined || copy === undefined || !isAbsolute(path)) return inCopy ?? resolve(path);
  const candidates = copy.access ? [files.localPath(path), path] : [path, files.localPath(path)];
  return resolve(candidates.find((candidate) => statIfPresent(candidate)) ?? candidates[0] ?? path);
}

export function locateWorkdirFlag(path: string, sources: SettingSources): string {
  const isDevicePath = sources.copy !== undefined && isAbsolute(path);
  return pathInCopy(path, sources) ?? (isDevicePath ? sources.files.localPath(path) : resolve(path));
}

/** Without a flag or a unit that names it, the reason. */
export function findWorkdir(sources: SettingSources): DeviceSetting | Unknown {
  const { options, files, unit } = sources;
  if (options.workdir !== undefined)
    return { value: locateWorkdirFlag(options.workdir, sources), source: 'flag', origin: '--workdir' };
  const found = 'unknown' in unit ? unit : workdirOf(unit);
  return 'unknown' in found
    ? found
    : { value: files.localPath(found.path), source: 'unit', origin: found.origin };
}

export function findConfig(sources: SettingSources, workdir: DeviceSetting | Unknown): DeviceSetting {
  const { options, files, unit } = sources;
  if (options.configPath !== undefined)
    return { value: locateConfigFlag(options.configPath, sources), source: 'flag', origin: '--config' };
  const unknownConfig = ({ unknown }: Unknown): UserError =>
    new UserError(`The service's config is unknown: ${unknown}.`, { remedy: 'Name it with --config.' });
  if ('unknown' in unit) {
    const value = files.localPath(usualConfig);
    if (statIfPresent(value))
      return { value, source: 'assumed', origin: `the usual path, since ${unit.unknown}` };
    throw unknownConfig({ unknown: `${unit.unknown}, and ${value} does not exist` });
  }
  const found = configOf(unit);
  if ('unknown' in found) throw unknownConfig(found);
  const { path, origin } = found;
  if (isAbsolute(path)) return { value: files.localPath(path), source: 'unit', origin };
  if ('unknown' in workdir) throw unknownConfig(workdir);
  return {
    value: locate(path, { root: sources.copy?.root, workdir: workdir.value }),
    source: 'unit',
    origin,
  };
}

export function assumeWorkdir(config: DeviceSetting, { unknown }: Unknown): DeviceSetting {
  return { value: dirname(config.value), source: 'assumed', origin: `the config's folder, since ${unknown}` };
}

/** A plain copy gives every file one owner, whereas on a device root owns passwd and the service its folder. */
function areOwnersKept({ copy, files }: SettingSources, uid: number, workdir: string): boolean {
  if (copy === undefined || copy.access !== undefined) return true;
  const passwd = files.localPath('/etc/passwd');
  const { owner } = accessAt(workdir);
  return owner === uid || (owner !== 0 && statIfPresent(passwd)?.uid === 0);
}

export function findUser(
  sources: SettingSources,
  workdir: string,
): { user?: ServiceUser; setting?: DeviceSetting } {
  const { options, files, unit } = sources;
  const ofUnit = 'unknown' in unit ? undefined : userOf(unit);
  if (options.serviceUid !== undefined) {
    const uid = options.serviceUid;
    // Without a unit, this machine's accounts may have nothing to do with the files.
    const account = ofUnit && findAccount(files, String(uid));
    const gids = ofUnit?.uid === uid ? ofUnit.gids : account && findGids(files, account, undefined, []);
    return {
      user: { uid, gids, ownersKept: true },
      setting: { value: `uid ${uid}`, source: 'flag', origin: '--service-uid' },
    };
  }
  if (ofUnit === undefined) return {};
  const { name, uid, gids, origin } = ofUnit;
  if (uid === undefined)
    return { setting: { value: `${name}, whose uid is not in /etc/passwd`, source: 'unit', origin } };
  return {
    user: { uid, gids, ownersKept: areOwnersKept(sources, uid, workdir) },
    setting: { value: `${name}, uid ${uid}`, source: 'unit', origin },
  };
}
