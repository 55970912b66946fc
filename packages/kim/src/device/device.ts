import type { ServicePaths } from '../config/locate.js';
import type { Severity } from '../check/prediction.js';

/** How to find a service's files. What is left out is read from its systemd unit. */
export interface DeviceOptions {
  /** The config that the service runs with now. */
  readonly configPath?: string;
  /** The service's working directory. Without a unit, the config's folder is assumed. */
  readonly workdir?: string;
  /** A folder or tar archive with a copy of the device's files. Absolute paths are looked up in it. */
  readonly root?: string;
  /** The name of the service's systemd unit; by default parsec.service. */
  readonly unit?: string;
  /** The config after the upgrade, if it changes. */
  readonly newConfigPath?: string;
  /** The working directory after the upgrade, if it changes. */
  readonly newWorkdir?: string;
  /** The account that the service runs under. With it, owners and modes are checked in full. */
  readonly serviceUid?: number;
  readonly signal?: AbortSignal;
}

/** A value that the service runs with, and where it came from. */
export interface DeviceSetting {
  readonly value: string;
  readonly source: 'flag' | 'unit' | 'assumed';
  /** Such as `--workdir`, or `WorkingDirectory= at /etc/systemd/system/parsec.service:5`. */
  readonly origin: string;
}

export interface DeviceSettings {
  readonly config: DeviceSetting;
  readonly workdir: DeviceSetting;
  /** Absent if neither a flag nor a unit names one. */
  readonly user?: DeviceSetting;
}

export interface DeviceFinding {
  readonly code: 'workdir-unknown' | 'unit-unsupported' | 'unit-sandbox';
  readonly severity: Severity;
  readonly message: string;
  readonly remedy: string;
  readonly location: string;
}

/** The account that the service runs under, as far as it is known. */
export interface ServiceUser {
  readonly uid: number;
  /** Its primary group, then the others. Absent if the device's account files do not give them. */
  readonly gids?: readonly number[];
  /** Whether the files have the owners and modes that they have on the device. A copied folder seldom does. */
  readonly ownersKept: boolean;
}

/** A device's files, as paths on this machine. */
export interface Device {
  readonly configPath: string;
  /** Absent if the config does not change. */
  readonly newConfigPath?: string;
  readonly servicePaths: ServicePaths;
  /** The same object as `servicePaths` if the working directory does not change. */
  readonly newServicePaths: ServicePaths;
  readonly user?: ServiceUser;
  readonly settings: DeviceSettings;
  readonly findings: readonly DeviceFinding[];
  /** Set if the working directory is only assumed and has no key files, so that a missing one proves nothing. */
  readonly unknownWorkdir?: DeviceFinding;
  /** Turns a location as results show it, which may be inside an archive, into its path on this machine. */
  localPath(shownPath: string): string;
}
