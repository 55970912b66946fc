// Works out the new folder in memory, and holds it to the same rules as `kim check` before anything is written.
import { Account } from '../check/account.js';
import { checkWriter } from '../check/check-writer.js';
import { Ledger } from '../check/ledger.js';
import { playStartUp } from '../check/predict.js';
import type { Finding } from '../check/prediction.js';
import type { FindingCode } from '../check/remedies.js';
import { type Manager, storesOf } from '../check/situation.js';
import { locateStores } from '../config/locate.js';
import type { ServiceConfig } from '../config/read-config.js';
import { emptyStore, type StoreRecord } from '../store/store.js';
import { gatherRows } from './gather-rows.js';
import type { MigrateOptions } from './migration.js';
import { checkRelativePaths } from './new-config.js';
import { asKeyFiles, planKeyFiles, type PlannedKeyFiles } from './plan-key-files.js';
import type { PlannedRow, Route } from './plan-rows.js';
import { Refusals } from './refusals.js';

export interface Plan {
  readonly config: ServiceConfig;
  readonly rows: readonly PlannedRow[];
  /** The rows of each database, by its path in the new folder. */
  readonly databases: ReadonlyMap<string, readonly PlannedRow[]>;
  readonly keyFiles: PlannedKeyFiles;
  readonly refusals: readonly Finding[];
  readonly warnings: readonly Finding[];
}

const aboutReach: readonly FindingCode[] = ['provider-not-running', 'provider-renamed', 'key-unreachable'];

/** The mapping is carried over whole, and is no worse off than any upgrade would leave it. */
function isTolerable({ severity, code }: Finding, row: PlannedRow | undefined): boolean {
  if (severity === 'warning' || severity === 'risk' || code === 'tpm-size-zero') return true;
  return aboutReach.includes(code) && row?.wasReachable === false;
}

export function makePlan(route: Route, out: string, options: MigrateOptions): Plan {
  const { source, release, config, choices } = route;
  const refusals = new Refusals(choices);
  const rows = gatherRows(route, refusals);
  const keyFiles = planKeyFiles(
    rows,
    choices.leftOut,
    route.keyFiles,
    options.repairCipherKeys ?? false,
    refusals,
  );

  const databases = new Map<string, PlannedRow[]>();
  const managers = locateStores(config, release, { workdir: out }).map((location): Manager => {
    const records = rows.filter(({ manager }) => manager === location.manager);
    databases.set(location.path, records);
    return { ...location, store: { ...emptyStore('SQLite', location.path, true), records } };
  });

  const ledger = new Ledger();
  playStartUp(
    {
      release,
      config,
      managers,
      keyFiles: asKeyFiles(keyFiles, route.keyFiles.folder),
      from: source.release,
      oldConfig: source.config,
      leftBehind: [],
      account: new Account(options.serviceUid, config, []),
      bigEndian: false,
    },
    ledger,
  );
  checkWriter(source.release, storesOf(source), route.keyFiles, ledger);
  checkRelativePaths(config, ledger);

  const rowOf = new Map<StoreRecord | undefined, PlannedRow>(rows.map((row) => [row, row]));
  const warnings: Finding[] = [];
  for (const finding of ledger.findings) {
    const row = rowOf.get(ledger.subjectOf(finding));
    if (isTolerable(finding, row)) warnings.push(finding);
    else refusals.add(finding, row?.source);
  }
  return { config, rows, databases, keyFiles, refusals: refusals.findings, warnings };
}
