import { cargoFeatures, type ProviderType } from '../identifiers.js';
import { authenticatorOf, type Startup } from './startup.js';

const hardware: Readonly<Partial<Record<ProviderType, string>>> = {
  Pkcs11: 'The PKCS11 library loads, the token is present and the PIN is right.',
  Tpm: 'The TPM answers, and is the one that made the keys, not cleared since.',
  TrustedService: 'The Trusted Service answers, and still holds its keys.',
  CryptoAuthLib: 'The CryptoAuthLib device answers.',
};

const notDefaultBuild =
  'The new build has the Direct authenticator. A default build lacks it, and would not start.';

/** Whether an assumption is false for a default build, and so is worth showing with every result. */
export function isUnusualAssumption(assumption: string): boolean {
  return assumption === notDefaultBuild;
}

/** What a prediction assumes because no file shows it. */
export function assumptionsOf({ config, release, features, account, keyFiles }: Startup): string[] {
  const types = [...new Set(config.providers.map(({ type }) => type))];
  const parts: (keyof typeof cargoFeatures)[] = release.authenticatorFeatures
    ? [...types, authenticatorOf(config, release)]
    : types;
  const needed = parts.map((part) => cargoFeatures[part]).join(', ');
  return [
    features === undefined &&
      needed !== '' &&
      `The build has the features ${needed} (--features checks this).`,
    features === undefined && parts.includes('Direct') && notDefaultBuild,
    types.includes('MbedCrypto') &&
      `The service runs in ${keyFiles.folder}, with the Mbed TLS that its release bundles.`,
    !account.stated && "The service's account owns its store (--service-uid checks this).",
    release.setsStoreMode && "The store's file system is writable.",
    ...types.map((type) => hardware[type]),
  ].filter((assumption) => typeof assumption === 'string');
}
