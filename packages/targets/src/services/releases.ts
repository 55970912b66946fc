import { UserError } from 'parsec-conformance/support';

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
  { version: '0.8.1', authenticatorFeatures: direct, lockUpdates: { 'num-bigint@0.3.2': '0.3.3' } },
  { version: '1.0.0', authenticatorFeatures: direct, lockUpdates: {} },
  { version: '1.1.0', authenticatorFeatures: direct, lockUpdates: {} },
  { version: '1.2.0', authenticatorFeatures: direct, lockUpdates: {} },
  { version: '1.3.0', authenticatorFeatures: direct, lockUpdates: {} },
  { version: '1.4.1', authenticatorFeatures: direct, lockUpdates: {} },
  { version: '1.5.0', authenticatorFeatures: direct, lockUpdates: {} },
];

/** The parsec-service releases that can be built and started, oldest first. */
export const serviceVersions: readonly string[] = releases.map(({ version }) => version);

export function serviceRelease(version: string): ServiceRelease {
  const release = releases.find((candidate) => candidate.version === version);
  if (release !== undefined) return release;
  throw new UserError(`There is no recipe to build parsec-service "${version}".`, {
    remedy: `Choose one of ${serviceVersions.join(', ')}.`,
  });
}
