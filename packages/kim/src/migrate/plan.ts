// Works out the new folder in memory, and compares it with the old device before anything is written.
import { distinct, shellWord } from '@parsec-conformance/support';
import { Account } from '../check/account.js';
import { assumptionsOf } from '../check/assumptions.js';
import { disusedStoreCause } from '../check/check-leftovers.js';
import { checkWriter } from '../check/check-writer.js';
import { compareDevices, type RequestedChanges } from '../check/compare-devices.js';
import { describeDevice, type DeviceDescription } from '../check/describe-device.js';
import { reportDeviceFindings } from '../check/device-findings.js';
import { hiddenKeyCodes } from '../check/existing-damage.js';
import type { FindingCollector } from '../check/finding-collector.js';
import { checkLinks } from '../check/load-store.js';
import type { Finding } from '../check/prediction.js';
import type { FindingCode } from '../check/remedies.js';
import { type Manager, storesOf } from '../check/startup.js';
import { locateStores, type StoreLocation } from '../config/locate.js';
import type { Device } from '../device/device.js';
import { emptyStore, type StoreRecord } from '../store/store.js';
import type { Owner } from './draft-folder.js';
import { gatherRows } from './gather-rows.js';
import type { Layout } from './layout.js';
import { checkRelativePaths } from './new-config.js';
import { asKeyFiles, planKeyFiles, type PlannedKeyFiles } from './plan-key-files.js';
import { type MigrationInput, newNameOf, type PlannedRow } from './plan-rows.js';
import { Refusals } from './refusals.js';

export interface Plan {
  readonly layout: Layout;
  readonly rows: readonly PlannedRow[];
  /** The rows of each database, by its path in the new folder. */
  readonly databases: ReadonlyMap<string, readonly PlannedRow[]>;
  readonly keyFiles: PlannedKeyFiles;
  /** Files to write empty, so that copying the tree over a device empties them there. */
  readonly staleJournals: readonly string[];
  readonly refusals: readonly Finding[];
  readonly warnings: readonly Finding[];
  readonly assumptions: readonly string[];
}

/** Damage that a migration carries over as it is. Any other may come from a wrong path, so it has to be looked at. */
const carriedDamage: readonly FindingCode[] = [
  ...hiddenKeyCodes,
  'tpm-size-zero',
  'tpm-imported-pair',
  'key-file-deterministic',
  'key-policy-mismatch',
];

/** Whether the finding leaves every key as well off as it was under the old release. */
function isTolerable({ severity, code, existing }: Finding): boolean {
  // A key id that only the migration makes shared gives the key a new owner, which is a finding of its own.
  if (severity === 'warning' || code === 'tpm-legacy-context' || code === 'key-id-shared') return true;
  return existing === true && (severity === 'risk' || (severity === 'loss' && carriedDamage.includes(code)));
}

/** Of two managers with one name the last wins, and two names may share one database. */
function planDatabases(rows: readonly PlannedRow[], locations: readonly StoreLocation[]): Plan['databases'] {
  const pathOf = new Map<string | undefined, string>(locations.map(({ manager, path }) => [manager, path]));
  return new Map(
    locations.map(({ path }) => [path, rows.filter(({ manager }) => pathOf.get(manager) === path)]),
  );
}

function asManagers(databases: Plan['databases'], locations: readonly StoreLocation[]): Manager[] {
  return [...databases].flatMap(([path, records]) => {
    const store = { ...emptyStore('SQLite', path, true), records };
    return locations
      .filter(
        (location) =>
          location.path === path &&
          locations.findLast(({ manager }) => manager === location.manager) === location,
      )
      .map((location) => ({ ...location, store }));
  });
}

/** SQLite would apply the old database's unfinished journal to the new database that replaces it. */
function staleJournals({ layout, sources }: MigrationInput, databases: Plan['databases']): string[] {
  if (layout.servicePaths.root === undefined) return [];
  const suffixes = distinct(
    [...sources.stores, ...sources.disused].flatMap((store) => store.recoveredFrom ?? []),
  );
  return [...databases.keys()].flatMap((path) => suffixes.map((suffix) => `${path}-${suffix}`));
}

/** What the old device shows and the planned folder does not. */
function checkSources({ sources, choices }: MigrationInput, collector: FindingCollector): void {
  const { before, stores, disused, keyFiles } = sources;
  for (const { startup } of before)
    checkWriter(
      { from: startup.release, config: startup.config, stores: storesOf(startup), keyFiles },
      collector,
    );
  for (const store of stores) checkLinks(store, collector);
  for (const store of disused.filter(({ path }) => !choices.leftOutPaths.has(path))) {
    const cause = disusedStoreCause(store, stores);
    const path = shellWord(store.path);
    const remedy = `Keep its keys with --merge ${path} Or give them up with --leave-out ${path}`;
    if (cause) collector.report('risk', store.path, { ...cause, remedy });
  }
}

function checkOwner(
  { startup: { account }, collector }: DeviceDescription,
  out: string,
  owner: Owner | undefined,
): void {
  const uid = owner?.uid ?? process.geteuid?.() ?? -1;
  const isAnotherAccounts = account.uid !== undefined && account.uid !== 0 && account.uid !== uid;
  if (!isAnotherAccounts && !account.cannotOwn({ owner: uid })) return;
  collector.report('warning', out, {
    code: 'store-not-owned',
    message: `The new folder belongs to uid ${uid}, and the service does not run under that account.`,
    remedy: "Give it to the service's account with chown -R, or name that account with --service-uid.",
  });
}

/** `owner` is absent if the new folder stays ours. */
export function makePlan(input: MigrationInput, device: Device, owner: Owner | undefined): Plan {
  const { sources, release, layout, choices } = input;
  const { config } = layout;
  const [current] = sources.before;
  const refusals = new Refusals(choices);
  const rows = gatherRows(input, refusals);
  const keyFiles = planKeyFiles(rows, input, refusals);
  const locations = locateStores(config, release, layout.servicePaths);
  const databases = planDatabases(rows, locations);
  const after = describeDevice(
    {
      ...current.startup,
      release,
      config,
      managers: asManagers(databases, locations),
      keyFiles: asKeyFiles(keyFiles, sources.keyFiles.folder),
      account: new Account(device.user, config, []),
    },
    choices.accept,
  );
  const rowOf = new Map<StoreRecord | undefined, PlannedRow>(rows.map((row) => [row, row]));
  const requested: RequestedChanges = {
    sourceOf: (record) => rowOf.get(record)?.source ?? record,
    newNameOf: (record) =>
      choices.leftOut.has(record) || refusals.has(record) ? undefined : newNameOf(record, choices),
    renamesApplication: (application) => choices.newApplications.has(application),
    changesPolicy: (record) => rowOf.get(record)?.repairs.includes('ecdsa-randomised') === true,
  };
  compareDevices(sources.before, after, requested);
  const { collector, startup } = after;
  reportDeviceFindings(device, after, after);
  checkSources(input, collector);
  checkOwner(after, layout.out, owner);
  checkRelativePaths(config, collector);

  const warnings: Finding[] = [];
  for (const finding of collector.findings) {
    const record = collector.recordOf(finding);
    if (finding.code === 'writer-contradicted') {
      if (choices.trustFrom === true) warnings.push(finding);
      else refusals.add({ ...finding, remedy: `${finding.remedy} If it does, add --trust-from.` });
    } else if (!isTolerable(finding)) refusals.add(finding, record && requested.sourceOf(record));
    else warnings.push(withSourceRemedy(finding, rowOf.get(record)));
  }
  return {
    layout,
    rows,
    databases,
    keyFiles,
    staleJournals: staleJournals(input, databases),
    refusals: refusals.findings,
    warnings,
    assumptions: assumptionsOf({
      ...startup,
      keyFiles: { ...startup.keyFiles, folder: layout.servicePaths.workdir },
    }),
  };
}

/** The remedy has to name the store that the key came from, not the database that is only planned. */
function withSourceRemedy(finding: Finding, row: PlannedRow | undefined): Finding {
  if (row === undefined || finding.code !== 'provider-not-running') return finding;
  const merge = `If its key is still wanted, have its provider in the new config, and add --merge ${shellWord(row.sourceStore)}`;
  return { ...finding, remedy: merge };
}
