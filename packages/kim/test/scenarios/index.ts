import { stringify } from 'smol-toml';
import { config, Device } from '../device.js';
import { comparisonScenarios } from './comparisons.js';
import { configScenarios } from './configs.js';
import { hardwareScenarios } from './hardware.js';
import { mbedCryptoScenarios } from './mbed-crypto.js';
import { onDiskScenarios } from './on-disk.js';
import { sqliteScenarios } from './sqlite.js';

/**
 * A scenario is a device, and for each release in `outcomes`, `[each key's fate, the finding codes]`.
 * The service starts unless a key is `blocked` or `stops` is set.
 *
 * - `real`: real-releases.test.ts starts the real releases on it, and expects the same outcomes.
 * - `recorded`: `[store, scenario, reader, outcome]` in fixtures/key-stores/ that shows the same thing.
 * - `isAtRisk`: the check fails although no key's fate is bad.
 */
export const scenarios = [
  ...configScenarios,
  ...onDiskScenarios,
  ...sqliteScenarios,
  ...mbedCryptoScenarios,
  ...hardwareScenarios,
  ...comparisonScenarios,
];

export const scenarioCases = scenarios.flatMap((scenario) =>
  Object.entries(scenario.outcomes).flatMap(([versions, [fates, codes]]) =>
    versions.split(' ').map((to) => {
      const starts = !scenario.stops && !Object.values(fates).includes('blocked');
      return { ...scenario, to, fates, starts, codes: codes.toSorted() };
    }),
  ),
);

/** Builds a scenario's files, and returns them with the options that check them. */
export function buildScenario({ to, from, config: changes, newConfig, options, files }) {
  const device = new Device(changes);
  // Keys in the format of the release that is to read them, for scenarios that are about something else.
  files?.(device, /^0\.[456]/.test(to));
  if (newConfig) device.write('new.toml', stringify(config(newConfig)));
  const newConfigPath = newConfig && device.path('new.toml');
  return {
    device,
    options: {
      configPath: device.configPath,
      workdir: device.folder,
      newConfigPath,
      from,
      to,
      ...options?.(device),
    },
  };
}
