// A wrong path or config must not turn into an empty store that looks like success.
import { plural, UserError } from 'parsec-conformance/support';
import { findLikelyOldStores, hasClientKeys, isConfigTooNew } from '../check/old-stores.js';
import { type Deployment, storesOf } from '../check/startup.js';
import { locateStores, type Place } from '../config/locate.js';
import type { ServiceConfig } from '../config/read-config.js';
import type { Release } from '../releases.js';
import type { KeyFiles } from '../store/key-files.js';
import { StoreCache } from '../store/store-cache.js';
import { requireReadable } from '../store/store.js';

const giveOldConfig = 'Give --config the file that the old release ran with, and --new-config any newer one.';

function requireStores({ config, managers }: Deployment): void {
  const used = managers.filter(({ manager }) =>
    config.providers.some((provider) => provider.manager === manager),
  );
  const missing = used.find(({ store }) => !store.exists);
  if (missing === undefined && managers.some(({ store }) => store.exists)) return;
  const path = (missing ?? managers[0])?.path;
  throw new UserError(
    path === undefined ? `${config.path} names no key manager.` : `There is no store at ${path}.`,
    { remedy: `${giveOldConfig} For a copy of a device's files, add --root.` },
  );
}

/** Reads the stores that are to be migrated, and throws if the keys seem to be somewhere else. */
export async function readSource(
  config: ServiceConfig,
  release: Release,
  place: Place,
  keyFiles: KeyFiles,
): Promise<Deployment> {
  if (isConfigTooNew({ config }, release)) {
    throw new UserError(`${config.path} has a SQLite manager, so ${release.version} did not run with it.`, {
      remedy: giveOldConfig,
    });
  }
  const cache = new StoreCache();
  const source = { release, config, managers: await cache.attach(locateStores(config, release, place)) };
  const stores = storesOf(source);
  requireStores(source);
  stores.forEach(requireReadable);
  if (stores.some((store) => hasClientKeys(store) || store.faults.length > 0)) return source;

  const empty = `${config.path} leads to no keys`;
  const other = (await findLikelyOldStores(source, place, cache)).find(hasClientKeys);
  if (other) throw new UserError(`${empty}, but ${other.path} has some.`, { remedy: giveOldConfig });
  if (keyFiles.names.size === 0) return source;
  throw new UserError(`${empty}, but ${keyFiles.folder} has ${plural(keyFiles.names.size, 'key file')}.`, {
    remedy: `${giveOldConfig} If the key files are not wanted, give --workdir a folder without them.`,
  });
}
