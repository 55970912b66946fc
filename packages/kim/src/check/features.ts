import { didYouMean, UserError } from 'parsec-conformance/support';
import { cargoFeatures } from '../identifiers.js';
import type { Release } from '../releases.js';

/** Expands features as they are given to `cargo build --features`, which keeps the default one. */
export function expandFeatures(given: readonly string[], release: Release): string[] {
  const groups = new Map<string, string[]>([
    ['default', []],
    ['all-providers', release.allProviders.map((type) => cargoFeatures[type])],
    ['all-authenticators', release.authenticatorTypes.map((type) => cargoFeatures[type])],
    ...Object.values(cargoFeatures).map((feature): [string, string[]] => [feature, [feature]]),
  ]);
  const chosen = given.flatMap((feature) => {
    const expanded = groups.get(feature);
    if (expanded) return expanded;
    throw new UserError(`"${feature}" is not a provider or authenticator feature.`, {
      remedy: didYouMean(feature, [...groups.keys()]),
    });
  });
  return [cargoFeatures.UnixPeerCredentials, ...chosen];
}
