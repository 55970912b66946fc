import { isNamed, type NamedRecord } from '../store/store.js';
import { assumptionsOf } from './assumptions.js';
import { checkConfig } from './check-config.js';
import { checkLeftBehind, checkMissingStores, checkUnmappedKeyFiles } from './check-leftovers.js';
import { checkReach } from './check-reach.js';
import { checkWriter } from './check-writer.js';
import { Ledger } from './ledger.js';
import { loadStore } from './load-store.js';
import type { KeyPrediction, Prediction, Severity } from './prediction.js';
import { type Situation, storesOf } from './situation.js';
import { startProviders } from './start-providers.js';

const worstFirst: readonly Severity[] = ['fatal', 'loss', 'risk', 'warning'];

function predictKey(record: NamedRecord, ledger: Ledger): KeyPrediction {
  const standing = ledger.standing(record);
  // What an earlier provider erased stays erased when a later step stops the service.
  const fate = ledger.stopped && standing.fate !== 'deleted' ? 'blocked' : standing.fate;
  return {
    application: record.application,
    name: record.name,
    provider: record.provider ?? null,
    fate,
    ...(fate === 'unknown' && { dependsOn: standing.dependsOn, expected: 'loads' }),
    authenticator: record.row?.authenticator,
    attributes: record.content?.attributes,
    location: record.location,
    findings: standing.codes,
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
export function playStartUp(situation: Situation, ledger: Ledger): NamedRecord[] {
  const { from, oldConfig, keyFiles } = situation;
  const stores = storesOf(situation);

  checkConfig(situation, ledger);
  const loaded = new Map(stores.map((store) => [store, loadStore(store, situation, ledger)]));
  const claimed = startProviders(loaded, situation, ledger);
  checkReach(loaded, claimed, situation, ledger);
  const leftBehind = checkLeftBehind(situation, ledger);
  if (leftBehind.length === 0) checkMissingStores(situation, ledger);
  checkUnmappedKeyFiles(claimed, situation, ledger);
  if (from) checkWriter({ from, config: oldConfig, stores, keyFiles }, ledger);
  return [...loaded.values(), leftBehind].flat().filter(isNamed);
}

export function predict(situation: Situation): Prediction {
  const { from, release, keyFiles } = situation;
  const ledger = new Ledger();
  const records = playStartUp(situation, ledger);
  return {
    from: from?.version ?? null,
    to: release.version,
    ok: ledger.findings.every(({ severity }) => severity === 'warning'),
    starts: !ledger.stopped,
    workdir: keyFiles.folder,
    stores: storesOf(situation).map(({ type, path, exists }) => ({ type, path, exists })),
    findings: worstFirst.flatMap((severity) =>
      ledger.findings.filter((finding) => finding.severity === severity),
    ),
    keys: records
      .filter(({ internal }) => !internal)
      .map((record) => predictKey(record, ledger))
      .sort(compareKeys),
    assumptions: assumptionsOf(situation),
  };
}
