import parseVersion from 'semver/functions/parse.js';
import type { ClientEntry } from './schema.js';

/** `rust` for `rust@0.16.0`. An unavailable client has only its id to go by. */
export function languageOf(client: ClientEntry): string {
  return client.language ?? client.id.replace(/[@:].*/s, '');
}

export function versionOf(client: ClientEntry): string | undefined {
  return client.version ?? /^\w+@(v?\d+\.\d+\.\d+.*)$/.exec(client.id)?.[1];
}

/** Orders clients of one language from oldest to newest. A source folder follows the release that it declares. */
export function compareClients(one: ClientEntry, other: ClientEntry): number {
  const [first, second] = [one, other].map((client) => parseVersion(versionOf(client)));
  if (!first || !second) return Number(!first) - Number(!second);
  return first.compare(second) || Number(!isRelease(one)) - Number(!isRelease(other));
}

function isRelease(client: ClientEntry): boolean {
  return client.id.endsWith(`@${versionOf(client)}`);
}
