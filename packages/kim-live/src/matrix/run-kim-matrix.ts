import { join } from 'node:path';
import type { KimCell } from '@parsec-conformance/results';
import { plural } from '@parsec-conformance/support';
import { type PreparedService, requireSoftHardware } from '@parsec-conformance/targets';
import { type MatrixSelection, planMatrix, type StorePlan } from './plan.js';
import { predictCell } from './predict.js';
import { prepareReleases, type ReleaseOptions, writersOf } from './prepare-releases.js';
import { checkRecordingFolder, withRecording } from './recordings.js';
import { runStores } from './run-stores.js';

export interface KimMatrixOptions extends MatrixSelection, ReleaseOptions {
  /** A folder in which to keep each store with its observed outcomes. */
  record?: string;
  /** How many stores to try at once. By default, one for each core. */
  jobs?: number;
}

/** Drops the cells whose reader is missing. A store whose writer is missing comes from its recording, if it can. */
function runnable(plans: StorePlan[], services: Map<string, PreparedService>): StorePlan[] {
  const canBeMade = (plan: StorePlan): boolean => writersOf(plan).every((version) => services.has(version));
  return plans
    .map((plan) => (canBeMade(plan) ? plan : withRecording(plan)))
    .map((plan) => ({ ...plan, cells: plan.cells.filter(({ reader }) => services.has(reader)) }))
    .filter((plan) => canBeMade(plan) && plan.cells.length > 0);
}

/** Has real releases write key stores and others load them, and compares each outcome with the prediction. */
export async function runKimMatrix(options: KimMatrixOptions = {}): Promise<KimCell[]> {
  const { record } = options;
  const plans = planMatrix(options);
  if (record !== undefined) for (const { id } of plans) checkRecordingFolder(join(record, id));
  await requireSoftHardware(plans.map(({ provider }) => provider));

  const versions = plans.flatMap((plan) => [...writersOf(plan), ...plan.cells.map(({ reader }) => reader)]);
  // A recording is replaced whole, so one with a reader missing would lose that reader's outcomes.
  const onUnavailable = record === undefined ? options.onUnavailable : undefined;
  const services = await prepareReleases(versions, { ...options, onUnavailable });
  const service = (version: string): PreparedService => services.get(version)!;
  const stores = await runStores(runnable(plans, services), {
    ...options,
    writer: service,
    reader: service,
    predict: predictCell,
    describe: (cells) =>
      `${cells.filter(({ agrees }) => agrees).length} of ${plural(cells.length, 'cell')} as predicted`,
  });
  return stores.flat();
}
