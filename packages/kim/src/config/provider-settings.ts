// Values that have the right type, and from which a release still cannot build the provider.
import { isUtf8 } from 'node:buffer';
import type { ProviderType } from '../identifiers.js';
import { ignoresKey, type Release } from '../releases.js';
import { isHex } from './pkcs11-pin.js';
import { type ProviderConfig, type TomlTable, textAt } from './read-config.js';
import { tctiProblem } from './tcti.js';

/** Clauses that never quote a secret; anything else stands for no problem. */
type SettingsCheck = (table: TomlTable, release: Release) => (string | false | undefined)[];

const maxSerialBytes = 16;
const maxTpmAuthBytes = 64;
const testDevices = ['always-fail', 'always-success', 'unimplemented-fail'];

function textReadBy(release: Release, table: TomlTable, key: string): string | undefined {
  return ignoresKey(release, key) ? undefined : textAt(table, key);
}

function hexProblem(key: string, value: string): string | false {
  return (
    value.startsWith('hex:') && !isHex(value.slice(4)) && `${key} must have pairs of hex digits after "hex:"`
  );
}

const checkPkcs11: SettingsCheck = (table, release) => {
  const pin = release.pinPrefixes ? (textAt(table, 'user_pin') ?? '') : '';
  const serial = textReadBy(release, table, 'serial_number')?.trim() ?? '';
  return [
    table['library_path'] === '' && 'library_path is empty',
    Buffer.byteLength(serial) > maxSerialBytes &&
      `serial_number is longer than a token's, which has ${maxSerialBytes} bytes`,
    hexProblem('user_pin', pin) ||
      (pin.startsWith('hex:') &&
        !isUtf8(Buffer.from(pin.slice(4), 'hex')) &&
        'the bytes of user_pin are not UTF-8, and the service alters such a PIN'),
  ];
};

const checkTpm: SettingsCheck = (table, release) => {
  const tcti = textAt(table, 'tcti');
  const authProblems = ['owner_hierarchy_auth', 'endorsement_hierarchy_auth'].map((key) => {
    const auth = textReadBy(release, table, key) ?? '';
    const bytes = auth.startsWith('hex:')
      ? (auth.length - 4) / 2
      : Buffer.byteLength(auth.replace(/^str:/, ''));
    return (
      hexProblem(key, auth) || (bytes > maxTpmAuthBytes && `${key} has more than ${maxTpmAuthBytes} bytes`)
    );
  });
  return [tcti !== undefined && tctiProblem(tcti, release), ...authProblems];
};

const checkCryptoAuthLib: SettingsCheck = (table, { cryptoAuthLibInterfaces: interfaces }) => {
  const [iface, device] = [textAt(table, 'iface_type'), textAt(table, 'device_type')];
  const devices = ['atecc508a', 'atecc608a', ...(interfaces.includes('test-interface') ? testDevices : [])];
  const needed = iface === 'i2c' ? ['slave_address', 'bus', 'baud', 'wake_delay', 'rx_retries'] : [];
  const missing = needed.filter((key) => table[key] === undefined);
  return [
    iface !== undefined && !interfaces.includes(iface) && `iface_type must be ${interfaces.join(' or ')}`,
    device !== undefined && !devices.includes(device) && 'device_type must be atecc508a or atecc608a',
    missing.length > 0 && `the i2c interface needs ${missing.join(', ')}`,
  ];
};

const checks: Readonly<Partial<Record<ProviderType, SettingsCheck>>> = {
  Pkcs11: checkPkcs11,
  Tpm: checkTpm,
  CryptoAuthLib: checkCryptoAuthLib,
};

export function providerSettingProblems({ type, table }: ProviderConfig, release: Release): string[] {
  return (checks[type]?.(table, release) ?? []).filter((problem) => typeof problem === 'string');
}
