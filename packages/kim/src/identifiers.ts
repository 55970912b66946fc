export type ManagerType = 'OnDisk' | 'SQLite';
export type ProviderType = 'MbedCrypto' | 'Pkcs11' | 'Tpm' | 'TrustedService' | 'CryptoAuthLib';
export type AuthenticatorType = 'Direct' | 'UnixPeerCredentials' | 'JwtSvid';

export interface ProviderKind {
  readonly type: ProviderType | 'Core';
  readonly number: number;
  readonly uuid: string;
  readonly defaultName: string;
  /** What the name of an internal key's file starts with. */
  readonly tag: string;
}

function providerKind(
  type: ProviderKind['type'],
  number: number,
  uuid: string,
  name: string,
  tag: string,
): ProviderKind {
  return { type, number, uuid, defaultName: `${name}-provider`, tag };
}

export const providers: Readonly<Record<ProviderKind['type'], ProviderKind>> = {
  Core: providerKind('Core', 0, '47049873-2a43-4845-9d72-831eab668784', 'core', 'core'),
  MbedCrypto: providerKind(
    'MbedCrypto',
    1,
    '1c1139dc-ad7c-47dc-ad6b-db6fdb466552',
    'mbed-crypto',
    'mbedcrypto',
  ),
  Pkcs11: providerKind('Pkcs11', 2, '30e39502-eba6-4d60-a4af-c518b7f5e38f', 'pkcs11', 'pkcs11'),
  Tpm: providerKind('Tpm', 3, '1e4954a4-ff21-46d3-ab0c-661eeb667e1d', 'tpm', 'tpm'),
  TrustedService: providerKind(
    'TrustedService',
    4,
    '71129441-508a-4da6-b6e8-7b98a777e4c0',
    'trusted-service',
    'trusted-service',
  ),
  CryptoAuthLib: providerKind(
    'CryptoAuthLib',
    5,
    'b8ba81e2-e9f7-4bdd-b096-a29d0019960c',
    'cryptoauthlib',
    'cryptoauthlib',
  ),
};

export const providerKinds: readonly ProviderKind[] = Object.values(providers);

export function providerByNumber(number: number | undefined): ProviderKind | undefined {
  return providerKinds.find((provider) => provider.number === number);
}

export const authenticatorNumbers = {
  None: 0,
  Direct: 1,
  Jwt: 2,
  UnixPeerCredentials: 3,
  JwtSvid: 4,
  Internal: 255,
} as const;

export function authenticatorName(number: number): string | undefined {
  return Object.entries(authenticatorNumbers).find(([, known]) => known === number)?.[0];
}

/** The cargo feature that puts a provider or an authenticator into a build of the service. */
export const cargoFeatures: Readonly<Record<ProviderType | AuthenticatorType, string>> = {
  MbedCrypto: 'mbed-crypto-provider',
  Pkcs11: 'pkcs11-provider',
  Tpm: 'tpm-provider',
  TrustedService: 'trusted-service-provider',
  CryptoAuthLib: 'cryptoauthlib-provider',
  Direct: 'direct-authenticator',
  UnixPeerCredentials: 'unix-peer-credentials-authenticator',
  JwtSvid: 'jwt-svid-authenticator',
};

/** The application name of the service's own keys, and the on-disk folder that holds them. */
export const internalApplication = 'parsec';
export const tpmRootKeyName = 'RootKeyTPM';
