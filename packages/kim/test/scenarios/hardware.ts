import {
  attributes,
  base64,
  cryptoAuthLib,
  hex,
  inSqlite,
  mapping,
  mbed,
  pkcs11,
  tpm,
  tpmId,
  tpmLegacyId,
  tpmRootId,
  trustedService,
  u32,
  uuids,
} from '../device.js';
import { blocked, deleted, hidden, loads, unknown, unusable } from './common.js';

const onToken = { config: { provider: [pkcs11] }, files: (device) => device.map('k', 2, hex('01020304')) };
const inTpm = (id, options?) => ({
  config: { provider: [tpm] },
  files: (device) => device.map('k', 3, id, options),
});
const withRootRecord = (id) => ({
  config: { provider: [tpm] },
  files: (device) =>
    device.map('k', 3, tpmId).write(`mappings/parsec/${base64('tpmRootKeyTPM')}`, mapping(id)),
});
const twoTokens = ['a', 'b'].map((name) => ({
  ...pkcs11,
  name,
  library_path: `/lib/${name}.so`,
  serial_number: name,
}));

export const hardwareScenarios = [
  {
    title: 'PKCS11 ids from 0.6.0',
    recorded: ['0.6.0/pkcs11-on-disk', 'unchanged', '1.5.0', 'deleted'],
    ...onToken,
    from: '0.6.0',
    outcomes: { '0.5.0 0.6.0': unknown(), '0.7.2 1.5.0': deleted('pkcs11-id-reversed') },
  },
  {
    title: 'PKCS11 ids from 0.7.2',
    recorded: ['0.7.2/pkcs11-on-disk', 'unchanged', '0.6.0', 'deleted'],
    ...onToken,
    from: '0.7.2',
    outcomes: { '0.6.0': deleted('pkcs11-id-reversed'), '1.5.0': unknown() },
  },
  {
    title: 'a PKCS11 id that reads alike both ways',
    ...onToken,
    files: (device) => device.map('k', 2, hex('01020201')),
    from: '0.6.0',
    outcomes: { '1.5.0': unknown() },
  },
  {
    title: 'PKCS11 ids from an unknown release',
    ...onToken,
    outcomes: { '1.5.0': unknown('pkcs11-writer-unknown') },
  },
  {
    title: 'key files that another release wrote than was named',
    ...onToken,
    config: { provider: [mbed, pkcs11] },
    files: (device) => onToken.files(device).key('soft'),
    from: '0.6.0',
    outcomes: {
      '1.5.0': [{ k: 'deleted', soft: 'loads' }, ['pkcs11-id-reversed', 'writer-contradicted']],
    },
  },
  {
    title: 'one name under two providers',
    config: { provider: [tpm, mbed] },
    files: (device) => device.key('k').map('k', 3, tpmId),
    outcomes: { '0.8.1': loads(), '1.0.0': loads('name-clash') },
  },
  {
    title: 'a new config without the PIN',
    ...onToken,
    from: '1.0.0',
    newConfig: { provider: [{ ...pkcs11, user_pin: undefined }] },
    outcomes: { '1.5.0': unknown('pkcs11-pin-dropped') },
  },
  {
    title: 'keys of a provider that the build lacks',
    ...onToken,
    config: { provider: [mbed, pkcs11] },
    from: '0.6.0',
    options: () => ({ features: ['mbed-crypto-provider', 'all-authenticators'] }),
    outcomes: {
      '0.6.0': hidden('feature-missing', 'provider-not-running'),
      '1.5.0': blocked('feature-missing'),
    },
  },
  {
    title: 'a short PKCS11 id',
    ...onToken,
    files: (device) => device.map('k', 2, hex('0102')),
    outcomes: { '0.6.0': unusable('id-invalid'), '0.7.2': deleted('id-invalid') },
  },
  {
    title: 'another slot',
    ...onToken,
    from: '1.0.0',
    newConfig: { provider: [{ ...pkcs11, slot_number: 2 }] },
    outcomes: { '1.5.0': deleted('pkcs11-token-changed') },
  },
  {
    title: 'a serial number in place of the slot',
    ...onToken,
    from: '1.0.0',
    newConfig: { provider: [{ ...pkcs11, serial_number: 'abc' }] },
    outcomes: { '1.0.0': unknown(), '1.1.0': unknown('pkcs11-token-changed') },
  },
  {
    title: 'two tokens and one on-disk store',
    ...onToken,
    from: '1.5.0',
    config: { provider: twoTokens },
    outcomes: { '1.5.0': deleted('pkcs11-store-shared') },
  },
  {
    title: 'two libraries, perhaps for one token, and one on-disk store',
    ...onToken,
    from: '1.0.0',
    config: { provider: twoTokens },
    isAtRisk: true,
    // This release takes no notice of serial numbers.
    outcomes: { '1.0.0': unknown('pkcs11-store-shared') },
  },
  {
    title: 'two providers with one library',
    ...onToken,
    from: '1.0.0',
    config: { provider: ['a', 'b'].map((name) => ({ ...pkcs11, name })) },
    outcomes: { '1.0.0 1.5.0': blocked('pkcs11-library-shared') },
  },
  {
    title: 'two tokens and one database',
    config: { key_manager: [inSqlite], provider: twoTokens },
    files: (device) =>
      ['a', 'b'].forEach((name) =>
        device.row(name, { uuid: uuids.pkcs11, providerName: name, id: hex('01020304') }),
      ),
    outcomes: { '1.5.0': [{ a: 'unusable', b: 'unknown' }, ['provider-shadowed']] },
  },
  {
    title: 'TPM key material',
    recorded: ['1.5.0/tpm-on-disk', 'unchanged', '0.7.2', 'unusable'],
    ...inTpm(tpmId),
    outcomes: { '0.7.2': unusable('tpm-id-too-new'), '0.8.1 1.5.0': loads() },
  },
  {
    title: 'a legacy TPM context',
    recorded: ['0.7.2/tpm-on-disk', 'tpm-rebooted', '1.5.0', 'unusable'],
    ...inTpm(tpmLegacyId()),
    outcomes: { '0.7.2 1.5.0': unknown('tpm-legacy-context') },
  },
  {
    title: 'an RSA pair that an old release imported into the TPM',
    recorded: ['0.7.2/tpm-on-disk-imported', 'imported-keys', '1.5.0', 'unusable; public loads'],
    ...inTpm(tpmLegacyId(Buffer.alloc(0)), { attributes: attributes({ type: [9], bits: 2048 }) }),
    outcomes: { '0.7.2': unknown('tpm-legacy-context'), '0.8.1 1.5.0': unusable('tpm-imported-pair') },
  },
  {
    title: 'a TPM public key of size 0',
    recorded: ['0.7.2/tpm-on-disk-imported', 'imported-keys', '0.8.1', 'unusable; public loads'],
    ...inTpm(tpmLegacyId(Buffer.alloc(0)), { attributes: attributes({ type: [8], bits: 0 }) }),
    outcomes: { '0.7.2': unknown('tpm-legacy-context'), '0.8.1': unusable('tpm-size-zero') },
  },
  { title: 'a TPM id that is neither form', ...inTpm(u32(2)), outcomes: { '1.5.0': unusable('id-invalid') } },
  {
    title: 'TPM key material cut short',
    ...inTpm(tpmId.subarray(0, -1)),
    outcomes: { '1.5.0': unusable('id-invalid') },
  },
  {
    title: 'a TPM root record',
    recorded: ['1.5.0/tpm-on-disk', 'tpm-replaced', '1.5.0', 'blocked'],
    ...withRootRecord(tpmRootId),
    outcomes: { '1.3.0': loads(), '1.4.1': unknown() },
  },
  {
    title: 'a TPM root record that does not decode',
    ...withRootRecord(u32(2)),
    outcomes: { '1.3.0': loads(), '1.4.1': blocked('tpm-root-record-corrupt') },
  },
  {
    title: 'a Trusted Service key',
    config: { provider: [trustedService] },
    files: (device) => device.map('k', 4, u32(2)),
    outcomes: { '0.7.2': unknown(), '0.8.1': loads() },
  },
  {
    title: 'a short Trusted Service id',
    config: { provider: [trustedService] },
    files: (device) => device.map('k', 4, hex('02')),
    outcomes: { '1.5.0': deleted('id-invalid') },
  },
  {
    title: 'a CryptoAuthLib key',
    config: { provider: [cryptoAuthLib] },
    files: (device) => device.map('k', 5, hex('02')),
    outcomes: { '0.7.2': hidden('cryptoauthlib-unread'), '0.8.1 1.5.0': deleted('cryptoauthlib-erases') },
  },
];
