import { UserError } from '@parsec-conformance/support';
import { isNewer, parseVersion } from './config/version-text.js';
import type { AuthenticatorType, ManagerType, ProviderType } from './identifiers.js';

/** Everything that differs between service releases. No other file compares version numbers. */
export interface Release {
  /** The upstream tag, without a packager's suffix. */
  readonly version: string;
  /** For a snapshot or a newer version, whose source was never read: the release whose rules are assumed. */
  readonly extrapolatedFrom?: string;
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
  /** Config keys that this release requires, though a later one does not. */
  readonly demandedKeys: readonly string[];
  readonly tomlVersion: '1.0' | '1.1';
  /** What a TPM provider's `tcti` may start with. */
  readonly tctiNames: readonly string[];
  /** Whether `str:` and `hex:` at the start of a PKCS11 PIN say how the rest is written. */
  readonly pinPrefixes: boolean;
  /** What a CryptoAuthLib provider's `iface_type` may be. */
  readonly cryptoAuthLibInterfaces: readonly string[];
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
  tctiNames: ['device', 'mssim', 'tabrmd'],
  pinPrefixes: false,
  cryptoAuthLibInterfaces: ['i2c'],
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
    tctiNames: ['device', 'mssim', 'swtpm', 'tabrmd'],
    highestProviderNumber: 5,
    failedProvider: 'fatal',
    secondProviderOfType: 'fatal',
    undecodableName: 'fatal',
    idEncoding: 'u32',
    keyFileFormat: 'new',
  },
  {
    version: '0.8.0',
    allProviders: ['MbedCrypto', 'Pkcs11', 'Tpm', 'TrustedService', 'CryptoAuthLib'],
    authenticatorTypes: ['Direct', 'UnixPeerCredentials', 'JwtSvid'],
    configKeys: ['skip_if_no_tpm', 'allow_export', 'access_key_file_name'],
    demandedKeys: [],
    impossibleKeyId: 'deleted',
    cryptoAuthLibInterfaces: ['i2c', 'test-interface'],
    trustedServicePrunes: false,
    cryptoAuthLibMappings: 'erased',
  },
  { version: '0.8.1', tpmIdForm: 'key-material' },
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
    pinPrefixes: true,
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

/** The service releases that have rules of their own, oldest first. `findRelease` knows the other tags too. */
export const releases: readonly Release[] = changes.reduce<Release[]>(
  (earlier, row) => [...earlier, applyRow(earlier.at(-1) ?? oldest, row)],
  [oldest],
);

/** Whether the release ignores a config key that a later one reads. */
export function ignoresKey(release: Release, key: string): boolean {
  return !release.configKeys.includes(key) && releases.some(({ configKeys }) => configKeys.includes(key));
}

/** The versions that have a property, oldest first. */
export function versionsWhere(has: (release: Release) => boolean): string[] {
  return releases.filter(has).map((release) => release.version);
}

// The other upstream tags, by the release whose source they share in everything that a rule describes.
const otherTags: Readonly<Record<string, readonly Row[]>> = {
  '0.7.2': [{ version: '0.7.0' }, { version: '0.7.1' }],
  '1.0.0': [
    {
      version: '1.0.0-rc1',
      allProviders: ['MbedCrypto', 'Pkcs11', 'Tpm', 'TrustedService', 'CryptoAuthLib'],
    },
    { version: '1.0.0-rc2' },
    { version: '1.0.0-rc3' },
  ],
  '1.1.0': [{ version: '1.1.0-rc1' }, { version: '1.1.0-rc2' }],
  '1.2.0': [{ version: '1.2.0-rc1' }],
  '1.3.0': [{ version: '1.3.0-rc1' }, { version: '1.3.0-rc2' }],
  '1.4.1': [
    { version: '1.4.0-rc1' },
    { version: '1.4.0-rc2' },
    { version: '1.4.0' },
    { version: '1.4.1-rc1' },
  ],
};

const taggedReleases: readonly Release[] = releases.flatMap((release) => [
  ...(otherTags[release.version] ?? []).map((row) => applyRow(release, row)),
  release,
]);

/** Looks up an upstream tag, with or without a packager's suffix. Any other version is refused. */
export function findRelease(version: string): Release {
  const parsed = parseVersion(version);
  const release = taggedReleases.find((known) => known.version === parsed?.tag);
  if (release) return parsed?.isSnapshot ? { ...release, extrapolatedFrom: release.version } : release;
  const finalTags = taggedReleases.map((known) => known.version).filter((tag) => !tag.includes('-'));
  throw new UserError(`There are no rules for service release "${version}".`, {
    remedy: `Name one of ${finalTags.join(', ')}, or a release candidate. To try another build, use kim verify --service-bin.`,
  });
}

/** Like `findRelease`, but a version newer than every known one gets the rules of the newest. */
export function findReleaseOrNewer(version: string): Release {
  const newest = releases.at(-1) ?? oldest;
  const [parsed, newestParsed] = [parseVersion(version), parseVersion(newest.version)];
  return parsed && newestParsed && isNewer(parsed, newestParsed)
    ? { ...newest, version: parsed.tag, extrapolatedFrom: newest.version }
    : findRelease(version);
}
