import { isNamed, type NamedRecord } from '../store/store.js';
import { assumptionsOf } from './assumptions.js';
import { checkConfig } from './check-config.js';
import { checkLeftBehind, checkMissingStores, checkUnmappedKeyFiles } from './check-leftovers.js';
import { checkReach } from './check-reach.js';
import { checkWriter } from './check-writer.js';
import { FindingCollector } from './finding-collector.js';
import { loadStore } from './load-store.js';
import type { KeyPrediction, Prediction, Severity } from './prediction.js';
import { type Startup, storesOf } from './startup.js';
import { startProviders } from './start-providers.js';

const worstFirst: readonly Severity[] = ['fatal', 'loss', 'risk', 'warning'];

function predictKey(record: NamedRecord, collector: FindingCollector): KeyPrediction {
  const status = collector.statusOf(record);
  // What an earlier provider erased stays erased when a later step stops the service.
  const fate = collector.stopped && status.fate !== 'deleted' ? 'blocked' : status.fate;
  return {
    application: record.application,
    name: record.name,
    provider: record.provider ?? null,
    fate,
    ...(fate === 'unknown' && { dependsOn: status.dependsOn, expected: 'loads' }),
    authenticator: record.row?.authenticator,
    attributes: record.content?.attributes,
    location: record.location,
    findings: status.codes,
  };
}

function compareText(one: string, other: string): number {
  return one < other ? -1 : one > other ? 1 : 0;
}

interface Sortable {
  readonly application?: string | null;
  readonly provider?: number | null;
  readonly name?: string | null;
}

export function compareKeys(one: Sortable, other: Sortable): number {
  return (
    compareText(one.application ?? '', other.application ?? '') ||
    (one.provider ?? 0) - (other.provider ?? 0) ||
    compareText(one.name ?? '', other.name ?? '')
  );
}

/** Plays a release's start-up through, in the service's own order. Returns the records that name a key. */
export function simulateStartup(startup: Startup, collector: FindingCollector): NamedRecord[] {
  const { from, oldConfig, keyFiles } = startup;
  const stores = storesOf(startup);

  checkConfig(startup, collector);
  const loaded = new Map(stores.map((store) => [store, loadStore(store, startup, collector)]));
  const claimed = startProviders(loaded, startup, collector);
  checkReach(loaded, claimed, startup, collector);
  const leftBehind = checkLeftBehind(startup, collector);
  if (leftBehind.length === 0) checkMissingStores(startup, collector);
  checkUnmappedKeyFiles(claimed, startup, collector);
  if (from) checkWriter({ from, config: oldConfig, stores, keyFiles }, collector);
  return [...loaded.values(), leftBehind].flat().filter(isNamed);
}

export function predict(startup: Startup): Prediction {
  const { from, release, keyFiles } = startup;
  const collector = new FindingCollector();
  const records = simulateStartup(startup, collector);
  return {
    from: from?.version ?? null,
    to: release.version,
    ok: collector.findings.every(({ severity }) => severity === 'warning'),
    starts: !collector.stopped,
    workdir: keyFiles.folder,
    stores: storesOf(startup).map(({ type, path, exists }) => ({ type, path, exists })),
    findings: worstFirst.flatMap((severity) =>
      collector.findings.filter((finding) => finding.severity === severity),
    ),
    keys: records
      .filter(({ internal }) => !internal)
      .map((record) => predictKey(record, collector))
      .sort(compareKeys),
    assumptions: assumptionsOf(startup),
  };
}
