import { UserError } from '@parsec-conformance/support';
import gte from 'semver/functions/gte.js';
import valid from 'semver/functions/valid.js';

export interface ServiceRelease {
  version: string;
  /** Before 0.7.2 both authenticators are always built in. */
  authenticatorFeatures: string[];
  /** Locked packages that today's Rust rejects, each with the nearest version that it accepts. */
  lockUpdates: Record<string, string>;
}

const direct = ['direct-authenticator'];

const releases: ServiceRelease[] = [
  { version: '0.6.0', authenticatorFeatures: [], lockUpdates: { 'num-bigint@0.3.0': '0.3.3' } },
  { version: '0.7.2', authenticatorFeatures: direct, lockUpdates: { 'num-bigint@0.3.2': '0.3.3' } },
  { version: '0.8.0', authenticatorFeatures: direct, lockUpdates: { 'num-bigint@0.3.2': '0.3.3' } },
  { version: '0.8.1', authenticatorFeatures: direct, lockUpdates: { 'num-bigint@0.3.2': '0.3.3' } },
  { version: '1.0.0', authenticatorFeatures: direct, lockUpdates: {} },
  { version: '1.1.0', authenticatorFeatures: direct, lockUpdates: {} },
  { version: '1.2.0', authenticatorFeatures: direct, lockUpdates: {} },
  { version: '1.3.0', authenticatorFeatures: direct, lockUpdates: {} },
  { version: '1.4.1', authenticatorFeatures: direct, lockUpdates: {} },
  { version: '1.5.0', authenticatorFeatures: direct, lockUpdates: {} },
];

/** The parsec-service releases that have a recipe of their own, oldest first. */
export const serviceVersions: readonly string[] = releases.map(({ version }) => version);

/** Throws a `UserError` unless there is a recipe for this version. It does not ask whether it was published. */
export function checkServiceVersion(version: string): void {
  const oldest = serviceVersions[0]!;
  if (valid(version) !== version || !gte(version, oldest)) {
    throw new UserError(`There is no recipe to build parsec-service "${version}".`, {
      remedy: `Choose from ${serviceVersions.join(', ')}, or name another published version after ${oldest}.`,
    });
  }
}

/** A version that is not listed takes the recipe of the next listed one, or else of the newest. */
export function serviceRelease(version: string): ServiceRelease {
  checkServiceVersion(version);
  const nearest = releases.find((release) => gte(release.version, version)) ?? releases.at(-1)!;
  return { ...nearest, version };
}
