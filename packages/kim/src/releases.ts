import { UserError } from 'parsec-conformance/support';
import type { AuthenticatorType, ManagerType, ProviderType } from './identifiers.js';

/** Everything that differs between service releases. No other file compares version numbers. */
export interface Release {
  readonly version: string;
  readonly managerTypes: readonly ManagerType[];
  readonly providerTypes: readonly ProviderType[];
  /** What the cargo feature `all-providers` builds. */
  readonly allProviders: readonly ProviderType[];
  /** Empty where the config has no `[authenticator]`, and every client uses Direct. */
  readonly authenticatorTypes: readonly AuthenticatorType[];
  /** Whether an authenticator is there only if its cargo feature was chosen. */
  readonly authenticatorFeatures: boolean;
  /** The config keys that it reads, of those that not every release does. A row lists only the ones it adds. */
  readonly configKeys: readonly string[];
  /** Config keys that this release demands, though a later one does not. */
  readonly demandedKeys: readonly string[];
  readonly tomlVersion: '1.0' | '1.1';
  readonly defaultStorePath: string;
  readonly defaultSocketPath: string;
  readonly highestProviderNumber: number;
  /** What a provider that cannot be built does to the service. */
  readonly failedProvider: 'dropped' | 'fatal';
  readonly secondProviderOfType: 'ignored' | 'fatal' | 'takes-over';
  /** What a mapping file whose name is not base64 does to the service. */
  readonly undecodableName: 'ignored' | 'fatal';
  readonly base64Padding: 'optional' | 'exact';
  /** Whether each start sets the store's mode, for which the service has to own it. */
  readonly setsStoreMode: boolean;
  /** Whether the service keeps keys of its own: `parsec/` on disk, authenticator 255 in SQLite. */
  readonly internalKeys: boolean;
  /** `raw`: an id is exactly four bytes, as the back end has them. `u32`: it is a little-endian number. */
  readonly idEncoding: 'raw' | 'u32';
  readonly keyFileFormat: 'old' | 'new';
  /** What an Mbed Crypto id that no key can have does. */
  readonly impossibleKeyId: 'provider-fails' | 'deleted';
  /** Whether Mbed Crypto signs with a deterministic ECDSA key. Later releases misread its policy, and refuse. */
  readonly usesDeterministicEcdsa: boolean;
  readonly tpmIdForm: 'context' | 'key-material';
  /** Whether the Trusted Service provider erases mappings whose keys it cannot find. */
  readonly trustedServicePrunes: boolean;
  readonly cryptoAuthLibMappings: 'unread' | 'erased';
}

type Row = Partial<Release> & Pick<Release, 'version'>;

const oldest: Release = {
  version: '0.4.0',
  managerTypes: ['OnDisk'],
  providerTypes: ['MbedCrypto', 'Pkcs11', 'Tpm'],
  allProviders: ['MbedCrypto', 'Pkcs11', 'Tpm'],
  authenticatorTypes: [],
  authenticatorFeatures: false,
  configKeys: [],
  demandedKeys: ['slot_number', 'wake_delay', 'rx_retries'],
  tomlVersion: '1.0',
  defaultStorePath: './mappings',
  defaultSocketPath: '/tmp/parsec/parsec.sock',
  highestProviderNumber: 3,
  failedProvider: 'dropped',
  secondProviderOfType: 'ignored',
  undecodableName: 'ignored',
  base64Padding: 'optional',
  setsStoreMode: false,
  internalKeys: false,
  idEncoding: 'raw',
  keyFileFormat: 'old',
  impossibleKeyId: 'provider-fails',
  usesDeterministicEcdsa: true,
  tpmIdForm: 'context',
  trustedServicePrunes: true,
  cryptoAuthLibMappings: 'unread',
};

// One row a release, oldest first. A row states what changed since the row above it.
const changes: readonly Row[] = [
  {
    version: '0.5.0',
    configKeys: ['socket_path', 'buffer_size_limit', 'software_public_operations'],
    defaultStorePath: '/var/lib/parsec/mappings',
    defaultSocketPath: '/run/parsec/parsec.sock',
  },
  { version: '0.6.0', authenticatorTypes: ['Direct', 'UnixPeerCredentials'], highestProviderNumber: 4 },
  {
    version: '0.7.2',
    providerTypes: ['MbedCrypto', 'Pkcs11', 'Tpm', 'TrustedService', 'CryptoAuthLib'],
    allProviders: ['MbedCrypto', 'Pkcs11', 'Tpm', 'CryptoAuthLib'],
    authenticatorFeatures: true,
    configKeys: ['admins'],
    highestProviderNumber: 5,
    failedProvider: 'fatal',
    secondProviderOfType: 'fatal',
    undecodableName: 'fatal',
    idEncoding: 'u32',
    keyFileFormat: 'new',
  },
  {
    version: '0.8.1',
    allProviders: ['MbedCrypto', 'Pkcs11', 'Tpm', 'TrustedService', 'CryptoAuthLib'],
    authenticatorTypes: ['Direct', 'UnixPeerCredentials', 'JwtSvid'],
    configKeys: ['skip_if_no_tpm', 'allow_export', 'access_key_file_name'],
    demandedKeys: [],
    impossibleKeyId: 'deleted',
    tpmIdForm: 'key-material',
    trustedServicePrunes: false,
    cryptoAuthLibMappings: 'erased',
  },
  {
    version: '1.0.0',
    allProviders: ['MbedCrypto', 'Pkcs11', 'Tpm', 'TrustedService'],
    managerTypes: ['OnDisk', 'SQLite'],
    configKeys: ['name', 'endorsement_hierarchy_auth'],
    secondProviderOfType: 'takes-over',
  },
  {
    version: '1.1.0',
    configKeys: ['serial_number', 'allow_deprecated'],
    setsStoreMode: true,
    usesDeterministicEcdsa: false,
  },
  { version: '1.2.0' },
  { version: '1.3.0', base64Padding: 'exact' },
  { version: '1.4.1', internalKeys: true },
  { version: '1.5.0', tomlVersion: '1.1' },
];

function applyRow(previous: Release, row: Row): Release {
  return { ...previous, ...row, configKeys: [...previous.configKeys, ...(row.configKeys ?? [])] };
}

/** The service releases that can be checked, oldest first. */
export const releases: readonly Release[] = changes.reduce<Release[]>(
  (earlier, row) => [...earlier, applyRow(earlier.at(-1) ?? oldest, row)],
  [oldest],
);

/** Whether the release passes over a config key that a later one reads. */
export function ignoresKey(release: Release, key: string): boolean {
  return !release.configKeys.includes(key) && releases.some(({ configKeys }) => configKeys.includes(key));
}

/** The versions that have a property, oldest first. */
export function versionsWhere(has: (release: Release) => boolean): string[] {
  return releases.filter(has).map((release) => release.version);
}

/** Looks up a release by its exact version. One that is not in the table is refused, never guessed at. */
export function findRelease(version: string): Release {
  const release = releases.find((known) => known.version === version.replace(/^v/, ''));
  if (release) return release;
  throw new UserError(`There are no rules for service release "${version}".`, {
    remedy: `Name one of ${versionsWhere(() => true).join(', ')}. To try another build, use kim verify --service-bin.`,
  });
}
