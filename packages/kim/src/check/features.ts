import { didYouMean, UserError } from '@parsec-conformance/support';
import { type AuthenticatorType, cargoFeatures, type ProviderType } from '../identifiers.js';
import type { Release } from '../releases.js';
import type { FindingCause } from './finding-collector.js';

const noDefaults = '--no-default-features';

// Cargo also makes a feature of each optional dependency. None of these adds a provider or an authenticator.
const unrelatedFeatures = new Set(
  `bindgen cryptoki hex no-parsec-user-and-clients-group picky-asn1 picky-asn1-der picky-asn1-x509 pkcs11 prost
  prost-build psa-crypto rand rust-cryptoauthlib spiffe tss-esapi`.split(/\s+/),
);

/** Takes a list as a spec file, a recipe or a build log has it, and gives the service's own features. */
function featureNames(given: readonly string[]): string[] {
  return given
    .flatMap((list) => list.replace(/--features[= ]?/g, ' ').split(/[\s,"']+/))
    .map((feature) => feature.replace(/^parsec-service\//, ''))
    .filter((feature) => feature !== '' && !feature.includes('/') && !unrelatedFeatures.has(feature));
}

/** Expands features as they are given to `cargo build`, which keeps the default one unless told not to. */
export function expandFeatures(given: readonly string[], release: Release): string[] {
  const groups = new Map<string, string[]>([
    ['default', [cargoFeatures.UnixPeerCredentials]],
    ['docs', [cargoFeatures.MbedCrypto, cargoFeatures.Pkcs11, cargoFeatures.Tpm]],
    ['all-providers', release.allProviders.map((type) => cargoFeatures[type])],
    ['all-authenticators', release.authenticatorTypes.map((type) => cargoFeatures[type])],
    ...Object.values(cargoFeatures).map((feature): [string, string[]] => [feature, [feature]]),
  ]);
  const names = featureNames(given);
  const chosen = names.includes(noDefaults)
    ? names.filter((name) => name !== noDefaults)
    : ['default', ...names];
  return chosen.flatMap((feature) => {
    const expanded = groups.get(feature);
    if (expanded) return expanded;
    throw new UserError(`"${feature}" is not a provider or authenticator feature.`, {
      remedy: didYouMean(feature, [...groups.keys()]),
    });
  });
}

/** Why the build cannot have this provider or authenticator, if its features are known and lack it. */
export function missingFeature(
  part: ProviderType | AuthenticatorType,
  features: readonly string[] | undefined,
): FindingCause | undefined {
  const feature = cargoFeatures[part];
  if (features === undefined || features.includes(feature)) return undefined;
  return {
    code: 'feature-missing',
    message: `The config uses ${part}, and the build lacks the feature ${feature}.`,
  };
}
