// Upgrades after which the service starts and lists its keys, and yet something has changed for their owners.
import { attributes, keyFile, keyFileName, mbed, onDisk, tpm, tpmId, u32 } from '../device.js';
import { loads, unknown, unusable } from './common.js';

const otherStore = { key_manager: [{ ...onDisk, store_path: './other' }] };
const inTpm = { config: { provider: [tpm] }, files: (device) => device.map('k', 3, tpmId) };
const withTcti = (tcti) => ({ provider: [{ ...tpm, tcti }] });

export const comparisonScenarios = [
  {
    title: 'two names for one key',
    real: true,
    isAtRisk: true,
    files: (device) => device.key('k').map('twin', 1, u32(2), { application: 'other' }),
    outcomes: { '0.8.1 1.5.0': [{ k: 'loads', twin: 'loads' }, ['key-id-shared']] },
  },
  {
    title: "a new store with a stray mapping of another application's key",
    real: true,
    isAtRisk: true,
    newConfig: otherStore,
    files: (device) =>
      device
        .key('k')
        .map('k', 1, u32(2), { store: 'other' })
        .map('stray', 1, u32(2), { store: 'other', application: 'retired' }),
    outcomes: { '1.5.0': [{ k: 'loads', stray: 'loads' }, ['key-id-shared', 'key-owner-gained']] },
  },
  {
    title: 'a provider that the new config adds',
    isAtRisk: true,
    ...inTpm,
    config: {},
    newConfig: { provider: [mbed, tpm] },
    outcomes: { '1.5.0': loads('key-owner-gained') },
  },
  {
    title: 'a new store in which the key may be exported',
    real: true,
    isAtRisk: true,
    newConfig: otherStore,
    files: (device) =>
      device
        .key('k')
        .map('k', 1, u32(2), { store: 'other', attributes: attributes({ flags: '1000011110' }) }),
    outcomes: { '1.5.0': loads('key-policy-changed', 'key-policy-mismatch') },
  },
  {
    title: "a new working directory with another device's key files",
    isAtRisk: true,
    config: { key_manager: [{ ...onDisk, store_path: '/mappings' }] },
    files: (device) => device.key('k').write(`new/${keyFileName(2)}`, keyFile({ key: Buffer.alloc(32, 8) })),
    options: (device) => ({ root: device.folder, newWorkdir: '/new' }),
    outcomes: { '1.5.0': loads('key-lost') },
  },
  {
    title: 'a key file with another algorithm than its mapping',
    real: true,
    files: (device) => device.key('k', { file: { algorithm: 0x0600060a } }),
    outcomes: { '0.8.1 1.5.0': unusable('key-policy-mismatch') },
  },
  ...[{ usage: 0x3001 }, { algorithm: 0x060006ff }].map((file) => ({
    title: `a key file that allows more than its mapping: ${Object.keys(file)}`,
    real: true,
    isAtRisk: true,
    files: (device) => device.key('k', { file }),
    outcomes: { '1.5.0': loads('key-policy-mismatch') },
  })),
  {
    title: 'another TPM',
    isAtRisk: true,
    ...inTpm,
    newConfig: withTcti('device:/nonexistent/other'),
    outcomes: { '1.5.0': unknown('tpm-changed') },
  },
  {
    title: "the same TPM through the kernel's resource manager",
    ...inTpm,
    config: withTcti('device:/dev/tpm0'),
    newConfig: withTcti('device:/dev/tpmrm0'),
    outcomes: { '1.5.0': loads() },
  },
];
