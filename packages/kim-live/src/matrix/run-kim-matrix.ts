import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { KimCell } from 'parsec-conformance/results';
import { plural } from 'parsec-conformance/support';
import { type PreparedService, prepareService, requireSoftHardware } from 'parsec-conformance/targets';
import { type MatrixSelection, planMatrix, type StorePlan } from './plan.js';
import { checkRecordingFolder } from './recordings.js';
import { runStoreCells } from './run-store.js';

export interface MatrixOptions extends MatrixSelection {
  /** A folder in which to keep each store with its observed outcomes. */
  record?: string;
  /** How many stores to try at once. By default, one for each core. */
  jobs?: number;
  progress?: (line: string) => void;
  signal?: AbortSignal;
}

function versionsIn(plans: StorePlan[]): Set<string> {
  return new Set(
    plans.flatMap(({ writer, usedUnder, cells }) => [
      writer,
      usedUnder ?? writer,
      ...cells.map(({ reader }) => reader),
    ]),
  );
}

/** Has real releases write key stores and others load them, and compares each outcome with the prediction. */
export async function runKimMatrix(options: MatrixOptions = {}): Promise<KimCell[]> {
  const { record, progress, jobs = availableParallelism() } = options;
  const plans = planMatrix(options);
  if (record !== undefined) for (const { id } of plans) checkRecordingFolder(join(record, id));
  await requireSoftHardware(plans.map(({ provider }) => provider));

  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(options.signal ? [options.signal] : [])]);
  const services = new Map<string, PreparedService>();
  for (const version of versionsIn(plans))
    services.set(version, await prepareService(version, { progress, signal }));
  const service = (version: string): PreparedService => services.get(version)!;

  const results: KimCell[][] = [];
  const queue = plans.entries();
  let finished = 0;
  const work = async (): Promise<void> => {
    for (const [index, plan] of queue) {
      signal.throwIfAborted();
      const cells = (results[index] = await runStoreCells(plan, { service, record, signal }));
      const agreeing = cells.filter(({ agrees }) => agrees).length;
      progress?.(
        `[${++finished}/${plans.length}] ${plan.id}: ${agreeing} of ${plural(cells.length, 'cell')} as predicted`,
      );
    }
  };
  // Every worker has to stop its service before the first error is thrown.
  const workers = Array.from({ length: Math.min(jobs, plans.length) }, () =>
    work().catch((error) => failure.abort(error)),
  );
  await Promise.all(workers);
  signal.throwIfAborted();
  return results.flat();
}
