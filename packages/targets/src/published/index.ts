import { parseClientId } from '../clients/index.js';
import { serviceVersions } from '../services/index.js';
import { UnavailableError } from '../unavailable.js';
import { type LookUpOptions, newerRelease, newerReleasesAndPatches } from './crates.js';
import { newerModuleVersion } from './go-modules.js';

export interface NewVersions {
  /** Ids of published clients that the list lacks. */
  clients: string[];
  /** Service releases that are newer than all those listed. */
  services: string[];
  /** Look-ups that failed. Their packages may have new versions too. */
  unchecked: { name: string; reason: string; remedy: string | undefined }[];
}

const rustClient = 'parsec-client';
const goClient = 'github.com/parallaxsecond/parsec-client-go';
const service = 'parsec-service';

function versionsOf(language: 'rust' | 'go', ids: readonly string[]): string[] {
  return ids
    .map(parseClientId)
    .flatMap((id) => (id.language === language && 'version' in id.source ? [id.source.version] : []));
}

/** Asks cargo and go, as they are configured here, what has been published since a list of clients was written. */
export async function findNewVersions(
  listed: readonly string[],
  options: LookUpOptions = {},
): Promise<NewVersions> {
  const unchecked: NewVersions['unchecked'] = [];
  const ask = async (
    name: string,
    lookUp: typeof newerRelease,
    known: readonly string[],
  ): Promise<string[]> => {
    try {
      return known.length === 0 ? [] : await lookUp(name, known, options);
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      unchecked.push({ name, reason: error.message, remedy: error.remedy });
      return [];
    }
  };
  const rust = await ask(rustClient, newerReleasesAndPatches, versionsOf('rust', listed));
  const go = await ask(goClient, newerModuleVersion, versionsOf('go', listed));
  return {
    clients: [...rust.map((version) => `rust@${version}`), ...go.map((version) => `go@${version}`)],
    services: await ask(service, newerRelease, serviceVersions),
    unchecked,
  };
}
