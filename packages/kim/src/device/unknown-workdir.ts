import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { isKeyFileName } from '../format/key-file.js';
import type { DeviceFiles } from './device-files.js';
import type { DeviceFinding } from './device.js';

/** Upstream's unit uses the first, and those of openSUSE and Yocto the second. */
const usualWorkdirs = ['/home/parsec', '/var/lib/parsec'];

function hasKeyFiles(folder: string): boolean {
  try {
    return readdirSync(folder).some(isKeyFileName);
  } catch {
    return false;
  }
}

/** `assumed` is a path on this machine; `stores` and `home` are the device's paths. */
export function checkAssumedWorkdir(
  files: DeviceFiles,
  assumed: string,
  why: string,
  { stores, home }: { stores: readonly string[]; home?: string },
): DeviceFinding | undefined {
  if (hasKeyFiles(assumed)) return undefined;
  const candidates = [...usualWorkdirs, ...(home ? [home] : []), ...stores.map(dirname), '/', '/root'];
  const likely = candidates.find((path) => hasKeyFiles(files.localPath(path)));
  const hint = likely
    ? `It is likely ${likely}, which has some.`
    : `It is usually ${usualWorkdirs.join(' or ')}, but no key files were found there either.`;
  return {
    code: 'workdir-unknown',
    severity: 'risk',
    message: `The service's working directory is unknown: ${why}, and ${assumed} has no key files. ${hint}`,
    remedy: likely ? `If that is right, give --workdir ${likely}.` : 'Name it with --workdir.',
    location: assumed,
  };
}
