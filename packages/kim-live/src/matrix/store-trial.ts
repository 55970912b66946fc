import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readConfig } from 'parsec-conformance/kim';
import type { KimCell } from 'parsec-conformance/results';
import { makeScratchFolder, UserError } from 'parsec-conformance/support';
import { type ConfigTable, type PreparedService, storePaths } from 'parsec-conformance/targets';
import { connect } from '../observe/connect.js';
import { type Observation, observe } from '../observe/observe.js';
import { type Hardware, makeHardware, providerNumbers } from './hardware.js';
import type { CellPlan, StorePlan } from './plan.js';
import { predictCell } from './predict.js';
import { saveRecording } from './recordings.js';
import { victim } from './sample-keys.js';
import type { HardwareChange } from './scenarios.js';
import { stageCell } from './stage.js';
import { summarise } from './summary.js';
import { type WrittenKey, writeStore } from './write-store.js';

export interface TrialOptions {
  service(version: string): PreparedService;
  /** A folder to keep the store and its outcomes in. */
  record?: string;
  signal?: AbortSignal;
}

/** One written store, with the hardware that holds its keys. */
interface Bench extends TrialOptions {
  store: StorePlan;
  scratch: string;
  written: string;
  keys: WrittenKey[];
  hardware: Hardware;
}

// No change can be undone, so cells that need less of it go first.
const hardwareChanges = [undefined, 'key-removed', 'rebooted', 'replaced'] as const;

async function observeFolder(
  bench: Bench,
  version: string,
  workdir: string,
  configPath: string,
): Promise<Observation> {
  const { hardware, keys, signal, store } = bench;
  const { document } = readConfig(configPath);
  const provider = (document['provider'] as ConfigTable[]).map((table) => ({
    ...table,
    ...hardware.provider,
  }));
  const stores = [{ type: store.manager, path: join(workdir, storePaths[store.manager]) }];
  const config = { ...document, provider };
  await hardware.flush?.();
  return observe({
    service: bench.service(version),
    workdir,
    config,
    stores,
    keys,
    env: hardware.env,
    signal,
  });
}

/** Destroys a key through a copy of the store, so that the token loses it and the store itself does not. */
async function removeFromToken(bench: Bench): Promise<void> {
  const { store, hardware } = bench;
  const workdir = join(bench.scratch, 'removal');
  cpSync(bench.written, workdir, { recursive: true });
  const settings = { workdir, manager: store.manager, providers: [hardware.provider], env: hardware.env };
  const running = await bench.service(store.writer).start(settings);
  try {
    await (
      await connect(running, victim.application, providerNumbers[store.provider])
    ).destroyKey(victim.name);
  } finally {
    await running.stop();
  }
}

async function changeHardware(bench: Bench, change: HardwareChange): Promise<void> {
  if (change === 'key-removed') await removeFromToken(bench);
  if (change === 'rebooted') await bench.hardware.reboot?.();
  if (change === 'replaced') {
    await bench.hardware.stop?.();
    bench.hardware = await makeHardware(bench.store.provider, join(bench.scratch, 'other'), bench.signal);
  }
}

function explain({ starts, log, outcomes }: Observation): string | undefined {
  if (!starts) return log.trimEnd().split('\n').at(-1)?.trim();
  return [...new Set(outcomes.flatMap(({ detail }) => detail ?? []))].join(' ') || undefined;
}

function asRandomised(key: WrittenKey): WrittenKey {
  const { algorithm } = key.attributes;
  if (algorithm.name !== 'DETERMINISTIC_ECDSA') return key;
  return { ...key, attributes: { ...key.attributes, algorithm: { ...algorithm, name: 'ECDSA' } } };
}

async function runCell(bench: Bench, cell: CellPlan): Promise<KimCell> {
  const { store } = bench;
  const folder = mkdtempSync(join(bench.scratch, 'cell-'));
  const staged = await stageCell(store, cell, bench.written, folder);
  const keys = bench.keys.map((key) => (staged.randomised?.includes(key.name) ? asRandomised(key) : key));
  const predicted = await predictCell(cell, staged, keys);
  const seen = await observeFolder(
    { ...bench, keys },
    cell.reader,
    staged.workdir,
    staged.newConfigPath ?? staged.configPath,
  );
  rmSync(folder, { recursive: true });
  const observed = summarise(seen.starts, [
    ...keys.map(({ name }, index) => ({ name, fate: seen.outcomes[index]?.fate ?? ('absent' as const) })),
    ...seen.unexpected.map(({ name }) => ({ name: `unexpected ${name}`, fate: 'unknown' as const })),
  ]);
  const { writer, manager, provider } = store;
  const place = { writer, reader: cell.reader, manager, provider, scenario: cell.scenario.id };
  return { ...place, predicted, observed, agrees: predicted === observed, detail: explain(seen) };
}

async function useOnce(bench: Bench, version: string): Promise<void> {
  const seen = await observeFolder(bench, version, bench.written, join(bench.written, 'config.toml'));
  if (seen.outcomes.some(({ fate }) => fate !== 'loads')) {
    throw new UserError(
      `parsec-service ${version} could not use the keys of ${bench.store.id}. ${explain(seen)}`,
    );
  }
}

/** Has a real release write one store, then runs each of its cells on a copy. */
export async function runStoreTrial(store: StorePlan, options: TrialOptions): Promise<KimCell[]> {
  const scratch = makeScratchFolder();
  let bench: Bench | undefined;
  try {
    const hardware = await makeHardware(store.provider, scratch.path, options.signal);
    bench = {
      ...options,
      store,
      scratch: scratch.path,
      written: join(scratch.path, 'written'),
      keys: [],
      hardware,
    };
    bench.keys = await writeStore(options.service(store.writer), store, hardware, bench.written);
    if (store.usedUnder !== undefined) await useOnce(bench, store.usedUnder);
    const cells: KimCell[] = [];
    for (const change of hardwareChanges) {
      const group = store.cells.filter(({ scenario }) => scenario.hardware === change);
      if (change !== undefined && group.length > 0) await changeHardware(bench, change);
      for (const cell of group) cells.push(await runCell(bench, cell));
    }
    if (options.record !== undefined)
      saveRecording(join(options.record, store.id), bench.written, bench.keys, cells);
    return cells;
  } finally {
    await bench?.hardware.stop?.();
    scratch.remove();
  }
}
