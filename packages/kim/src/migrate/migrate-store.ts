import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { UserError } from '@parsec-conformance/support';
import { compareKeys } from '../check/predict.js';
import type { Device } from '../device/device.js';
import { withDevice } from '../device/with-device.js';
import { findReleaseOrNewer, type Release, versionsWhere } from '../releases.js';
import { accessAt } from '../store/files.js';
import { readStore } from '../store/read-store.js';
import type { Store } from '../store/store.js';
import { readChoices } from './choices.js';
import { type Owner, requireFreeFolder, withDraftFolder } from './draft-folder.js';
import { isSystemFolder, makeLayout } from './layout.js';
import type { MigrateOptions, Migration } from './migration.js';
import { makePlan } from './plan.js';
import { readSources } from './sources.js';
import { confirmWritten, sameRecords, writePlan } from './write-plan.js';

function findSqliteRelease(version: string): Release {
  const hasSqlite = (release: Release): boolean => release.managerTypes.includes('SQLite');
  const release = findReleaseOrNewer(version);
  if (hasSqlite(release)) return release;
  throw new UserError(`Release ${release.version} has no SQLite manager to migrate to.`, {
    remedy: `Give --to one of ${versionsWhere(hasSqlite).join(', ')}.`,
  });
}

/** An account that only the unit names is no request: whoever is not root keeps the folder, and copies it later. */
function ownerFor(
  { serviceUid }: MigrateOptions,
  { user }: Device,
  [store]: readonly Store[],
): Owner | undefined {
  const old = store && accessAt(store.path);
  const isRoot = process.geteuid?.() === 0;
  const uid = serviceUid ?? (isRoot ? (user?.uid ?? old?.owner) : undefined);
  if (uid === undefined || uid === process.geteuid?.()) return undefined;
  if (isRoot) return { uid, gid: user?.gids?.[0] ?? (old?.owner === uid ? old.group : -1) };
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

async function migrateDevice(device: Device, options: MigrateOptions): Promise<Migration> {
  const from = findReleaseOrNewer(options.from);
  const release = findSqliteRelease(options.to);
  const out = resolve(options.out);
  const sources = await readSources(device, { from, to: release }, options);
  const { stores, disused, before } = sources;
  requireFreeFolder(out, [...stores, ...disused]);
  const owner = ownerFor(options, device, stores);
  const layout = makeLayout(before[0].startup, release, out, device, options);
  const choices = readChoices(options, sources, device);
  const plan = makePlan({ sources, release, layout, choices }, device, owner);
  const ok = plan.refusals.length === 0;
  const written = ok && options.dryRun !== true;
  if (written) {
    const isShared = (folder: string): boolean => isSystemFolder(layout, folder);
    await withDraftFolder(out, owner, isShared, async (draft) => {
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
    configPath: layout.config.path,
    workdir: layout.servicePaths.workdir,
    defaultPaths: layout.servicePaths.root !== undefined,
    device: device.settings,
    sources: stores.map(({ path }) => path),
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
    leftOut: [
      ...[...choices.leftOut].map(({ location }) => location),
      ...disused.map(({ path }) => path).filter((path) => choices.leftOutPaths.has(path)),
    ],
    unmappedKeyFiles: [...plan.keyFiles.unmapped.keys()],
  };
}

/**
 * Makes a working directory for another release, with a SQLite store and whatever repairs the keys need. If that
 * would change who reaches which key, it writes nothing, and says why in `refusals`. It never changes the source.
 */
export function migrateStore(options: MigrateOptions): Promise<Migration> {
  // Here the new working directory is a path in the output, and need not exist on the device.
  return withDevice({ ...options, newWorkdir: undefined }, (device) => migrateDevice(device, options));
}
