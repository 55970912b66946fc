import { attributes, hex, keyFile, keyFileName, mbed, oldFormat, pkcs11, u32 } from '../device.js';
import { blocked, deleted, loads, validKey, unusable } from './common.js';

const withFile = (file, options?) => (device) => device.key('k', { file, ...options });
const patched = (offset, ...bytes) => keyFile().fill(Buffer.from(bytes), offset, offset + bytes.length);
export const cipherKey = {
  file: { type: 0x2400, bits: 128, usage: 0x0301, algorithm: 0x04c01000, key: Buffer.alloc(16, 7) },
  attributes: attributes({ type: [3], bits: 128, flags: '1001100000', algorithm: u32(3, 1) }),
};
export const deterministicKey = {
  file: { algorithm: 0x06000709 },
  attributes: attributes({ algorithm: u32(5, 5, 0, 6) }),
};

const damagedFiles = {
  'an empty key file': Buffer.alloc(0),
  'a key file cut short': keyFile().subarray(0, -1),
  'a key file with a bad magic': patched(0, 0),
  'a key file of version 1': patched(24, 1),
  'a key length of 4 GiB': patched(48, 255, 255, 255, 255),
  'an unknown key type': keyFile({ type: 0x1234 }),
  'an unknown algorithm': keyFile({ algorithm: 0x06000509 }),
  'an RSA key that does not parse': keyFile({ type: 0x7001 }),
};

export const mbedCryptoScenarios = [
  {
    title: 'a key file that is gone',
    real: true,
    files: (device, old) => validKey(device, old).map('gone', 1, u32(9)),
    outcomes: { '0.6.0 0.7.2 1.5.0': [{ k: 'loads', gone: 'deleted' }, ['key-file-missing']] },
  },
  {
    title: 'a new working directory',
    config: { key_manager: [{ name: 'store', manager_type: 'OnDisk', store_path: '/mappings' }] },
    files: (device) => validKey(device).write('new/notes', ''),
    options: (device) => ({ root: device.folder, newWorkdir: '/new' }),
    outcomes: { '1.5.0': deleted('key-file-missing') },
  },
  {
    title: 'a deletion before a fatal step',
    real: true,
    config: { provider: [mbed, { ...pkcs11, key_info_manager: 'other' }] },
    files: (device) => validKey(device).map('gone', 1, u32(9)),
    outcomes: { '1.5.0': [{ k: 'blocked', gone: 'deleted' }, ['key-file-missing', 'manager-unknown']] },
  },
  {
    title: 'a failed check before a deletion',
    real: true,
    files: (device) => device.key('k', { file: oldFormat }).map('gone', 1, u32(9)),
    outcomes: { '1.5.0': [{ k: 'blocked', gone: 'blocked' }, ['key-file-missing', 'key-file-old-format']] },
  },
  {
    title: 'an old key file',
    real: true,
    files: withFile(oldFormat),
    outcomes: { '0.6.0': loads(), '0.7.2 0.8.1 1.5.0': blocked('key-file-old-format') },
  },
  {
    title: 'an old key that was made with sign_hash alone',
    real: true,
    recorded: [
      '0.6.0/mbed-crypto-on-disk-varied',
      'varied-keys',
      '0.6.0',
      'loads; ecdsa-hash-only unusable; aes-gcm-short-tag unusable; chacha unusable',
    ],
    files: withFile({ ...oldFormat, usage: 0 }, { attributes: attributes({ flags: '0000000110' }) }),
    outcomes: { '0.6.0': unusable('key-file-old-policy') },
  },
  {
    title: 'an old key file with no algorithm',
    real: true,
    files: withFile(
      { ...oldFormat, usage: 1, algorithm: 0 },
      { attributes: attributes({ flags: '1000000000', algorithm: u32(0) }) },
    ),
    outcomes: { '0.7.2 0.8.1 1.5.0': unusable('key-file-old-format') },
  },
  {
    title: 'an old key file that lacks the algorithm of its mapping',
    real: true,
    files: withFile({ ...oldFormat, algorithm: 0 }),
    outcomes: { '1.5.0': unusable('key-file-old-format') },
  },
  {
    title: 'a new key file',
    real: true,
    files: withFile({}),
    outcomes: { '0.6.0': blocked('key-file-new-format', 'no-provider') },
  },
  {
    title: 'a failed provider beside a working one',
    config: { provider: [mbed, pkcs11] },
    files: (device) => device.key('k').key('valid', { file: oldFormat }),
    outcomes: { '0.6.0': [{ k: 'hidden', valid: 'hidden' }, ['key-file-new-format']] },
  },
  {
    title: 'a cipher key',
    real: true,
    files: (device) => device.key('k', cipherKey),
    outcomes: { '1.0.0 1.1.0 1.5.0': blocked('key-file-cipher') },
  },
  {
    title: 'a deterministic ECDSA key',
    real: true,
    files: (device) => device.key('k', deterministicKey),
    outcomes: { '0.8.1 1.0.0': loads(), '1.1.0 1.5.0': unusable('key-file-deterministic') },
  },
  {
    title: 'the file of a longer key',
    files: withFile({ bits: 384, key: Buffer.alloc(48, 7) }),
    isAtRisk: true,
    outcomes: { '1.5.0': loads('key-file-mismatch') },
  },
  ...Object.entries(damagedFiles).map(([title, file]) => ({
    title,
    real: true,
    files: withFile(file),
    outcomes: { '0.7.2 1.5.0': blocked('key-file-corrupt') },
  })),
  {
    title: 'bytes after a key file',
    real: true,
    files: withFile(Buffer.concat([keyFile(), hex('0a')])),
    outcomes: { '1.5.0': loads() },
  },
  {
    title: 'an elliptic-curve key of no curve',
    real: true,
    files: (device, old) => device.key('k', { file: { ...(old && oldFormat), key: Buffer.alloc(5, 7) } }),
    outcomes: { '0.6.0': blocked('key-file-corrupt', 'no-provider'), '1.5.0': unusable('key-file-corrupt') },
  },
  {
    title: "another key's file",
    real: true,
    files: withFile({ type: 0x1001, usage: 0, algorithm: 0 }),
    outcomes: { '1.5.0': unusable('key-file-mismatch') },
  },
  ...[0, 0x80000000].map((id) => ({
    title: `key id ${id}`,
    real: true,
    files: (device) => device.map('k', 1, u32(id)),
    outcomes: {
      '0.6.0': blocked('id-invalid', 'no-provider'),
      '0.7.2': blocked('id-invalid'),
      '0.8.1 1.5.0': deleted('id-invalid'),
    },
  })),
  {
    title: 'a key id in the vendor range',
    real: true,
    files: (device) => device.map('k', 1, u32(0x40000000)),
    outcomes: { '0.6.0 0.7.2 1.5.0': deleted('key-file-missing') },
  },
  {
    title: 'a key file with a lower id than any mapping',
    real: true,
    files: (device) => validKey(device).write(keyFileName(1), keyFile()).write('tempfile.psa_its', ''),
    outcomes: { '1.5.0': loads() },
  },
  {
    title: 'ids from a big-endian host',
    from: '0.6.0',
    files: (device) => device.map('k', 1, hex('00000002')).write(keyFileName(2), keyFile(oldFormat)),
    outcomes: { '0.6.0': loads(), '1.5.0': deleted('id-byte-order', 'key-files-unmapped') },
  },
  {
    title: 'a big-endian host going back',
    from: '1.5.0',
    files: withFile({}),
    options: () => ({ bigEndian: true }),
    outcomes: { '0.6.0': deleted('id-byte-order', 'key-files-unmapped'), '1.5.0': loads() },
  },
];
