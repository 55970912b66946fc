import type { Device } from '../device/device.js';
import type { DeviceDescription } from './describe-device.js';
import { dependsOnWorkdir } from './providers/mbed-crypto.js';
import { usedManagers } from './startup.js';

/** Whether something is missing that another working directory might have. */
function lacksFiles({ startup, keys, collector }: DeviceDescription): boolean {
  return (
    keys.some(({ record }) => collector.statusOf(record).dependsOn === dependsOnWorkdir) ||
    usedManagers(startup).some(({ store }) => !store.exists)
  );
}

/** Adds what was found while looking for the device's unit, config and working directory. */
export function reportDeviceFindings(
  device: Device,
  before: DeviceDescription,
  after: DeviceDescription,
): void {
  const { findings, unknownWorkdir } = device;
  const { collector } = after;
  // No other flag removes a doubt about the unit.
  for (const finding of findings) {
    const change = finding.severity === 'risk' ? finding.code : undefined;
    collector.report(finding.severity, finding.location, { ...finding, change });
  }
  if (unknownWorkdir && (lacksFiles(before) || lacksFiles(after)))
    collector.report(unknownWorkdir.severity, unknownWorkdir.location, unknownWorkdir);
}
