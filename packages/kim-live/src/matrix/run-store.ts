import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ParsecError } from 'parsec-node-client';
import { readConfig } from '@parsec-conformance/kim';
import type { KimCell } from '@parsec-conformance/results';
import { makeScratchFolder, UserError } from '@parsec-conformance/support';
import { type ConfigTable, type PreparedService, storePaths } from '@parsec-conformance/targets';
import { connect } from '../observe/connect.js';
import { type ObservedStore, observe } from '../observe/observe.js';
import { type Hardware, makeHardware, providerNumbers, restoreHardware, saveHardware } from './hardware.js';
import type { CellPlan, StorePlan } from './plan.js';
import { hardwareFolder, loadRecording, outlastsHardwareRestart, saveRecording } from './recordings.js';
import { damagedKey } from './sample-keys.js';
import type { HardwareEvent } from './scenarios.js';
import { type PreparedCell, prepareCell } from './prepare-cell.js';
import { summariseCell } from './summary.js';
import { type CreatedKey, writeStore } from './write-store.js';

export interface StoreRunOptions {
  /** The service that writes a store, or uses it before the cells run. */
  writer(version: string): PreparedService;
  reader(version: string): PreparedService;
  /** The outcome to compare a cell with, in the words of `summariseCell`. */
  predict(
    cell: CellPlan,
    prepared: PreparedCell,
    keys: CreatedKey[],
    store: StorePlan,
  ): string | Promise<string>;
  /** A folder to keep the store and its outcomes in. */
  record?: string;
  signal?: AbortSignal;
}

/** One written store, with the hardware that holds its keys. */
interface StoreRun extends StoreRunOptions {
  store: StorePlan;
  scratch: string;
  written: string;
  savedHardware: string;
  keys: CreatedKey[];
  hardware: Hardware;
}

// No change can be undone, so cells that need less of it go first.
const hardwareChanges = [undefined, 'key-removed', 'rebooted', 'replaced'] as const;

async function observeFolder(
  run: StoreRun,
  service: PreparedService,
  workdir: string,
  configPath: string,
): Promise<ObservedStore> {
  const { hardware, keys, signal, store } = run;
  const { document } = readConfig(configPath);
  const provider = (document['provider'] as ConfigTable[]).map((table) => ({
    ...table,
    ...hardware.provider,
  }));
  const stores = [{ type: store.manager, path: join(workdir, storePaths[store.manager]) }];
  const config = { ...document, provider };
  await hardware.flush?.();
  return observe({
    service,
    workdir,
    config,
    stores,
    keys,
    env: hardware.env,
    signal,
  });
}

/** Destroys a key through a copy of the store, so that the token loses it and the store itself does not. */
async function removeFromToken(run: StoreRun): Promise<void> {
  const { store, hardware } = run;
  const workdir = join(run.scratch, 'removal');
  cpSync(run.written, workdir, { recursive: true });
  const settings = { workdir, manager: store.manager, providers: [hardware.provider], env: hardware.env };
  const running = await run.writer(store.writer).start(settings);
  try {
    await (
      await connect(running, damagedKey.application, providerNumbers[store.provider])
    ).destroyKey(damagedKey.name);
  } finally {
    await running.stop();
  }
}

async function changeHardware(run: StoreRun, change: HardwareEvent): Promise<void> {
  if (change === 'key-removed') await removeFromToken(run);
  if (change === 'rebooted') await run.hardware.reboot?.();
  if (change === 'replaced') {
    await run.hardware.stop?.();
    run.hardware = await makeHardware(run.store.provider, join(run.scratch, 'other'), run.signal);
  }
}

function explain({ starts, log, outcomes }: ObservedStore): string | undefined {
  if (!starts) return log.trimEnd().split('\n').at(-1)?.trim();
  return [...new Set(outcomes.flatMap(({ detail }) => detail ?? []))].join(' ') || undefined;
}

function asRandomised(key: CreatedKey): CreatedKey {
  const { algorithm } = key.attributes;
  if (algorithm.name !== 'DETERMINISTIC_ECDSA') return key;
  return { ...key, attributes: { ...key.attributes, algorithm: { ...algorithm, name: 'ECDSA' } } };
}

/** A reader that starts and then stops answering fails its own cell, not the whole run. */
function afterCrash(error: unknown, keys: CreatedKey[]): ObservedStore {
  if (!(error instanceof UserError && error.cause instanceof ParsecError)) throw error;
  const [detail] = error.message.split('\n');
  return {
    starts: true,
    log: error.message,
    outcomes: keys.map(() => ({ fate: 'unknown', detail })),
    unexpected: [],
  };
}

async function runCell(run: StoreRun, cell: CellPlan): Promise<KimCell> {
  const { store } = run;
  const folder = mkdtempSync(join(run.scratch, 'cell-'));
  const prepared = await prepareCell(store, cell, run.written, folder);
  const keys = run.keys.map((key) => (prepared.randomised?.includes(key.name) ? asRandomised(key) : key));
  const predicted = await run.predict(cell, prepared, keys, store);
  const seen = await observeFolder(
    { ...run, keys },
    run.reader(cell.reader),
    prepared.workdir,
    prepared.newConfigPath ?? prepared.configPath,
  ).catch((error: unknown) => afterCrash(error, keys));
  rmSync(folder, { recursive: true });
  const observed = summariseCell(seen.starts, [
    ...keys.map(({ name }, index) => ({ name, fate: seen.outcomes[index]?.fate ?? ('absent' as const) })),
    ...seen.unexpected.map(({ name }) => ({ name: `unexpected ${name}`, fate: 'unknown' as const })),
  ]);
  const { writer, manager, provider } = store;
  const coordinates = { writer, reader: cell.reader, manager, provider, scenario: cell.scenario.id };
  return { ...coordinates, predicted, observed, agrees: predicted === observed, detail: explain(seen) };
}

async function useOnce(run: StoreRun, version: string): Promise<void> {
  const seen = await observeFolder(run, run.writer(version), run.written, join(run.written, 'config.toml'));
  if (seen.outcomes.some(({ fate }) => fate !== 'loads')) {
    throw new UserError(
      `parsec-service ${version} could not use the keys of ${run.store.id}. ${explain(seen)}`,
    );
  }
}

async function writeWithRelease(run: StoreRun): Promise<void> {
  const { store } = run;
  run.keys = await writeStore(run.writer(store.writer), store, run.hardware, run.written);
  if (store.usedUnder !== undefined) await useOnce(run, store.usedUnder);
  // Now, because the cells change the hardware.
  if (run.record !== undefined && outlastsHardwareRestart(store))
    saveHardware(store.provider, run.scratch, run.savedHardware);
}

/** Has a real release write one store, or loads its recording, then runs each of its cells on a copy. */
export async function runStoreCells(store: StorePlan, options: StoreRunOptions): Promise<KimCell[]> {
  const scratch = makeScratchFolder();
  let run: StoreRun | undefined;
  try {
    const { provider, recording } = store;
    const hardware = await (recording === undefined
      ? makeHardware(provider, scratch.path, options.signal)
      : restoreHardware(provider, join(recording, hardwareFolder), scratch.path, options.signal));
    run = {
      ...options,
      store,
      scratch: scratch.path,
      written: join(scratch.path, 'written'),
      savedHardware: join(scratch.path, 'saved-hardware'),
      keys: [],
      hardware,
    };
    if (recording === undefined) await writeWithRelease(run);
    else run.keys = loadRecording(recording, run.written);
    const cells: KimCell[] = [];
    for (const change of hardwareChanges) {
      const group = store.cells.filter(({ scenario }) => scenario.hardware === change);
      if (change !== undefined && group.length > 0) await changeHardware(run, change);
      for (const cell of group) cells.push(await runCell(run, cell));
    }
    if (options.record !== undefined) saveRecording(join(options.record, store.id), run, cells);
    return cells;
  } finally {
    await run?.hardware.stop?.();
    scratch.remove();
  }
}
