import parseVersion from 'semver/functions/parse.js';
import type { ClientEntry } from './schema.js';

/** `rust` for `rust@0.16.0`. An unavailable client has only its id to go by. */
export function languageOf(client: ClientEntry): string {
  return client.language ?? client.id.replace(/[@:].*/s, '');
}

export function versionOf(client: ClientEntry): string | undefined {
  return client.version ?? /^\w+@(v?\d+\.\d+\.\d+.*)$/.exec(client.id)?.[1];
}

function compareVersions(one: string | undefined, other: string | undefined): number {
  const [first, second] = [parseVersion(one), parseVersion(other)];
  return first && second ? first.compare(second) : Number(!first) - Number(!second);
}

/** Orders clients of one language from oldest to newest. A source folder follows the release that it declares. */
export function compareClients(one: ClientEntry, other: ClientEntry): number {
  return compareVersions(versionOf(one), versionOf(other)) || Number(isFolder(one)) - Number(isFolder(other));
}

function isFolder({ id }: ClientEntry): boolean {
  return /^\w+@[./~]/.test(id);
}

/** Service releases from oldest to newest. Anything else, such as the path of a build, comes last. */
export function inReleaseOrder(releases: readonly string[]): string[] {
  return releases.toSorted(compareVersions);
}
