import { serviceVersions } from '@parsec-conformance/targets';
import gt from 'semver/functions/gt.js';
import gte from 'semver/functions/gte.js';

export const newestRelease: string = serviceVersions.at(-1)!;

/** A release candidate counts as the release that it leads to. */
export function isAtLeast(version: string, first: string): boolean {
  return gte(version.replace(/-.*/, ''), first.replace(/-.*/, ''));
}

/** The release whose rules predict for this one: itself, unless it is newer than all that are known. */
export function rulesVersion(version: string): string {
  return gt(version, newestRelease) ? newestRelease : version;
}
