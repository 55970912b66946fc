// The invariant: unless a flag names the change, a check or migration that passes leaves every request with the same
// key and policy as before.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkUpgrade } from '../src/index.js';
import {
  buildDevice,
  devices,
  imaginaryHardware as hardware,
  keyNames,
  sampleSettings,
} from './generated/devices.js';
import { reachedBeforeMigration, whoReachesWhat, withoutStores } from './generated/oracle.js';
import { tryMigration } from './generated/try-migration.js';
import { flagsIn } from './remedy-flags.js';

const settings = sampleSettings(150, 10);
const timeout = 120_000 + settings.numRuns * 1000;

/** Two stores that use one key id, which a sample of CI's size seldom has. */
const reusedKeyId = {
  from: '0.8.1',
  settings: {
    authenticator: 'Direct',
    unusedManagers: [],
    providers: [{ type: 'MbedCrypto', store: 'disk' }],
  },
  changes: [{ kind: 'store', type: 'MbedCrypto', store: 'spare' }],
  mappings: [
    { type: 'MbedCrypto', store: 'disk', application: 'app', name: 'a', key: 0 },
    { type: 'MbedCrypto', store: 'spare', application: '4711', name: 'a', key: 0 },
  ],
};

/** `property` returns whether the device got past the product, which a fair share must, or nothing was tested. */
async function forAllDevices(leastShare, property) {
  let passed = 0;
  await fc.assert(
    fc.asyncProperty(devices(['MbedCrypto', 'Pkcs11', 'Tpm']), async (generated) => {
      const device = buildDevice(generated, hardware);
      const { from } = generated;
      const paths = {
        configPath: device.configPath,
        newConfigPath: device.path('new.toml'),
        workdir: device.folder,
      };
      if (await property(device, { ...paths, from, to: '1.5.0' })) passed++;
    }),
    { ...settings, examples: [[reusedKeyId]] },
  );
  expect(passed / settings.numRuns).toBeGreaterThan(leastShare);
}

const reachedIn = (workdir, configPath, names?) =>
  withoutStores(whoReachesWhat(configPath, { workdir, version: '1.5.0', hardware }, names));

test('a check that passes leaves who reaches what unchanged', { timeout }, () =>
  forAllDevices(0.05, async (device, options) => {
    if (!(await checkUpgrade(options)).ok) return false;
    const [before] = reachedBeforeMigration(device, options.from, hardware);
    expect(reachedIn(device.folder, options.newConfigPath)).toEqual(withoutStores(before));
    return true;
  }),
);

test('a migration that is written leaves who reaches what unchanged', { timeout }, () =>
  forAllDevices(0.2, async (device, options) => {
    const out = device.path('out');
    if (!(await tryMigration({ ...options, out })).written) return false;
    const before = reachedBeforeMigration(device, options.from, hardware).map(withoutStores);
    const after = reachedIn(out, `${out}/config.toml`);
    for (const reached of before) expect(after).toMatchObject(reached);
    expect(after).toEqual(Object.assign({}, ...before));
    for (const { key } of Object.values(after)) {
      const owners = Object.keys(after).filter((request) => after[request].key === key);
      expect(
        before.some((reached) => owners.every((request) => request in reached)),
        `merging gave ${key} to ${owners}`,
      ).toBe(true);
    }
    return true;
  }),
);

test('following the remedies of a refused migration loses no key', { timeout }, () =>
  forAllDevices(0.15, async (device, options) => {
    const out = device.path('out');
    const flags = { accept: [], merge: [], rename: [], leaveOut: [] };
    for (let round = 0; round < 6; round++) {
      const { written, refusals, keys } = await tryMigration({ ...options, ...flags, out });
      if (written) {
        const names = [...keyNames, ...keys.map(({ name }) => name)];
        const kept = Object.values(reachedIn(out, `${out}/config.toml`, names));
        const before = reachedBeforeMigration(device, options.from, hardware).map(withoutStores);
        expect(kept).toEqual(expect.arrayContaining(before.flatMap(Object.values)));
        return round > 0;
      }
      // Merging a store can make the key names in other remedies ambiguous, so it comes first.
      const merges = refusals.filter(({ code }) => code === 'store-disused');
      for (const { code, remedy } of merges.length > 0 ? merges : refusals) {
        const { leaveOut, ...others } = flagsIn(remedy);
        // These ask the user to vouch for the hardware, and the other hardware here is empty.
        if (code === 'pkcs11-token-changed' || code === 'tpm-changed') return false;
        const chosen = code === 'key-file-missing' ? { leaveOut } : others;
        for (const [flag, values] of Object.entries(chosen)) flags[flag].push(...values);
        flags.merge = flags.merge.map(({ path }) => ({ path, from: options.from }));
      }
    }
    return false;
  }),
);
