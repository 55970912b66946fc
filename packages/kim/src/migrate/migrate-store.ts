import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { UserError } from 'parsec-conformance/support';
import { compareKeys } from '../check/predict.js';
import { storesOf } from '../check/startup.js';
import { findPlace } from '../config/place.js';
import { readConfig } from '../config/read-config.js';
import { findRelease, type Release, versionsWhere } from '../releases.js';
import { findKeyFiles } from '../store/key-files.js';
import { readStore } from '../store/read-store.js';
import type { Store } from '../store/store.js';
import { readChoices } from './choices.js';
import { type Owner, requireFreePlace, withDraftFolder } from './draft-folder.js';
import type { MigrateOptions, Migration } from './migration.js';
import { makeNewConfig } from './new-config.js';
import { makePlan } from './plan.js';
import { readSource } from './source.js';
import { confirmWritten, sameRecords, writePlan } from './write-plan.js';

function findSqliteRelease(version: string): Release {
  const hasSqlite = (release: Release): boolean => release.managerTypes.includes('SQLite');
  const release = findRelease(version);
  if (hasSqlite(release)) return release;
  throw new UserError(`Release ${release.version} has no SQLite manager to migrate to.`, {
    remedy: `Give --to one of ${versionsWhere(hasSqlite).join(', ')}.`,
  });
}

function ownerFor(serviceUid: number | undefined, stores: readonly Store[]): Owner | undefined {
  const old = stores.filter(({ exists }) => exists).map(({ path }) => statSync(path))[0];
  const uid = serviceUid ?? (process.geteuid?.() === 0 ? old?.uid : undefined);
  if (uid === undefined || uid === process.geteuid?.()) return undefined;
  if (process.geteuid?.() === 0) return { uid, gid: old?.uid === uid ? old.gid : -1 };
  throw new UserError(`Only root can give the new folder to uid ${uid}.`, {
    remedy: 'Run the command as root, or as that user.',
  });
}

async function requireUnchanged(stores: readonly Store[]): Promise<void> {
  for (const { path, type, records } of stores) {
    if (sameRecords(records, (await readStore(path, type)).records)) continue;
    throw new UserError(`${path} changed during the migration, so nothing was kept.`, {
      remedy: 'Stop the service, and run the command again.',
    });
  }
}

/**
 * Makes a working directory for another release, with a SQLite store and whatever repairs the keys need.
 * If a key would be lost it writes nothing, and says why in `refusals`. It never changes the source.
 */
export async function migrateStore(options: MigrateOptions): Promise<Migration> {
  const from = findRelease(options.from);
  const release = findSqliteRelease(options.to);
  const out = resolve(options.out);
  const oldConfig = readConfig(options.configPath);
  const place = findPlace(oldConfig.path, options);
  const keyFiles = findKeyFiles(place.workdir);
  const source = await readSource(oldConfig, from, place, keyFiles);
  const stores = storesOf(source);
  requireFreePlace(out, stores);
  const owner = ownerFor(options.serviceUid, stores);

  const config =
    options.newConfigPath === undefined
      ? makeNewConfig(oldConfig, from, out)
      : makeNewConfig(readConfig(options.newConfigPath), release, out);
  const choices = readChoices(options, stores);
  const plan = makePlan(
    { source, release, config, choices, keyFiles },
    { out, serviceUid: options.serviceUid, owner },
  );
  const ok = plan.refusals.length === 0;
  const written = ok && options.dryRun !== true;
  if (written) {
    await withDraftFolder(out, owner, async (draft) => {
      await writePlan(plan, draft);
      await confirmWritten(plan, draft);
      await requireUnchanged(stores);
      // Lets a signal that arrived during the work above be heard.
      await setImmediate();
      options.signal?.throwIfAborted();
    });
  }
  return {
    from: from.version,
    to: release.version,
    out,
    ok,
    written,
    refusals: plan.refusals,
    warnings: plan.warnings,
    assumptions: plan.assumptions,
    keys: plan.rows
      .filter(({ internal }) => !internal)
      .map(({ application, name, provider, location, repairs }) => ({
        application,
        name,
        provider: provider ?? null,
        source: location,
        repairs,
      }))
      .sort(compareKeys),
    leftOut: [...choices.leftOut].map(({ location }) => location),
    unmappedKeyFiles: [...plan.keyFiles.unmapped.keys()],
  };
}
