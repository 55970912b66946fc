import { distinct } from '@parsec-conformance/support';
import { type PreparedService, prepareService, UnavailableError } from '@parsec-conformance/targets';
import type { StorePlan } from './plan.js';

export interface ReleaseOptions {
  /** Told of each release that cannot be built; the run goes on without it. With no listener, that is an error. */
  onUnavailable?: (version: string, error: UnavailableError) => void;
  progress?: (line: string) => void;
  signal?: AbortSignal;
}

/** The releases that have to run for this store to exist. */
export function writersOf({ writer, usedUnder, recording }: StorePlan): string[] {
  return recording === undefined ? distinct([writer, usedUnder ?? writer]) : [];
}

/** Builds releases one at a time, and returns those that could be built. */
export async function prepareReleases(
  versions: readonly string[],
  { onUnavailable, progress, signal }: ReleaseOptions,
): Promise<Map<string, PreparedService>> {
  const services = new Map<string, PreparedService>();
  for (const version of distinct(versions)) {
    try {
      services.set(version, await prepareService(version, { progress, signal }));
    } catch (error) {
      if (onUnavailable === undefined || !(error instanceof UnavailableError)) throw error;
      onUnavailable(version, error);
    }
  }
  return services;
}
