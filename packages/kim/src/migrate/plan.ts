// Works out the new folder in memory, and holds it to the same rules as `kim check` before anything is written.
import { Account } from '../check/account.js';
import { assumptionsOf } from '../check/assumptions.js';
import { checkWriter } from '../check/check-writer.js';
import { FindingCollector } from '../check/finding-collector.js';
import { checkLinks } from '../check/load-store.js';
import { simulateStartup } from '../check/predict.js';
import type { Finding } from '../check/prediction.js';
import type { FindingCode } from '../check/remedies.js';
import { type Manager, type Startup, storesOf } from '../check/startup.js';
import { locateStores } from '../config/locate.js';
import type { ServiceConfig } from '../config/read-config.js';
import { emptyStore, type StoreRecord } from '../store/store.js';
import type { Owner } from './draft-folder.js';
import { gatherRows } from './gather-rows.js';
import { checkRelativePaths } from './new-config.js';
import { asKeyFiles, planKeyFiles, type PlannedKeyFiles } from './plan-key-files.js';
import type { PlannedRow, MigrationInput } from './plan-rows.js';
import { Refusals } from './refusals.js';

export interface Plan {
  readonly config: ServiceConfig;
  readonly rows: readonly PlannedRow[];
  /** The rows of each database, by its path in the new folder. */
  readonly databases: ReadonlyMap<string, readonly PlannedRow[]>;
  readonly keyFiles: PlannedKeyFiles;
  readonly refusals: readonly Finding[];
  readonly warnings: readonly Finding[];
  readonly assumptions: readonly string[];
}

/** The folder that is planned. */
interface Destination {
  readonly out: string;
  readonly serviceUid: number | undefined;
  /** Absent if the folder stays ours. */
  readonly owner: Owner | undefined;
}

const aboutReach: readonly FindingCode[] = ['provider-not-running', 'provider-renamed', 'key-unreachable'];

/** Whether the finding leaves every key as well off as it was under the old release. */
function isTolerable(
  { severity, code }: Finding,
  row: PlannedRow | undefined,
  input: MigrationInput,
): boolean {
  if (severity === 'warning' || severity === 'risk') return true;
  if (code === 'tpm-size-zero' || code === 'tpm-imported-pair')
    return input.source.release.tpmIdForm === 'key-material';
  if (code === 'key-file-deterministic') return !input.source.release.usesDeterministicEcdsa;
  return aboutReach.includes(code) && row?.wasReachable === false;
}

/** What the source shows that the planned folder does not. */
function checkSource({ source, keyFiles }: MigrationInput, collector: FindingCollector): void {
  const stores = storesOf(source);
  checkWriter({ from: source.release, config: source.config, stores, keyFiles }, collector);
  for (const store of stores) checkLinks(store, collector);
}

function checkOwner(
  { account }: Startup,
  out: string,
  owner: Owner | undefined,
  collector: FindingCollector,
): void {
  if (!account.cannotOwn({ owner: owner?.uid ?? process.geteuid?.() ?? -1 })) return;
  collector.report('warning', out, {
    code: 'store-not-owned',
    message: 'The new folder belongs to root, and the config does not let the service run as root.',
    remedy: "Give it to the service's account with chown -R, or name that account with --service-uid.",
  });
}

export function makePlan(input: MigrationInput, { out, serviceUid, owner }: Destination): Plan {
  const { source, release, config, choices } = input;
  const refusals = new Refusals(choices);
  const rows = gatherRows(input, refusals);
  const keyFiles = planKeyFiles(rows, input, refusals);

  const databases = new Map<string, PlannedRow[]>();
  const managers = locateStores(config, release, { workdir: out }).map((location): Manager => {
    const records = rows.filter(({ manager }) => manager === location.manager);
    databases.set(location.path, records);
    return { ...location, store: { ...emptyStore('SQLite', location.path, true), records } };
  });

  const startup: Startup = {
    release,
    config,
    managers,
    place: { workdir: out },
    keyFiles: asKeyFiles(keyFiles, input.keyFiles.folder),
    from: source.release,
    oldConfig: source.config,
    leftBehind: [],
    disused: [],
    account: new Account(serviceUid, config, []),
    bigEndian: false,
  };
  const collector = new FindingCollector();
  simulateStartup(startup, collector);
  checkSource(input, collector);
  checkOwner(startup, out, owner, collector);
  checkRelativePaths(config, collector);

  const rowOf = new Map<StoreRecord | undefined, PlannedRow>(rows.map((row) => [row, row]));
  const warnings: Finding[] = [];
  for (const finding of collector.findings) {
    const row = rowOf.get(collector.recordOf(finding));
    if (finding.code === 'writer-contradicted' && choices.trustFrom !== true)
      refusals.add({ ...finding, remedy: `${finding.remedy} If it does, add --trust-from.` });
    else if (isTolerable(finding, row, input)) warnings.push(finding);
    else refusals.add(finding, row?.source);
  }
  const assumptions = assumptionsOf({ ...startup, keyFiles: { ...startup.keyFiles, folder: out } });
  return { config, rows, databases, keyFiles, refusals: refusals.findings, warnings, assumptions };
}
