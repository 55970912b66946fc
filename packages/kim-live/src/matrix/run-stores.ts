import { availableParallelism } from 'node:os';
import type { KimCell } from '@parsec-conformance/results';
import type { StorePlan } from './plan.js';
import { runStoreCells, type StoreRunOptions } from './run-store.js';

export interface StoresRunOptions extends StoreRunOptions {
  jobs?: number;
  progress?: (line: string) => void;
  /** Says in a few words how one store's cells went, for its line of progress. */
  describe: (cells: KimCell[]) => string;
}

/** Runs several stores at once. Returns each one's cells, in the order of the plans. */
export async function runStores(plans: StorePlan[], options: StoresRunOptions): Promise<KimCell[][]> {
  const { progress, describe, jobs = availableParallelism() } = options;
  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(options.signal ? [options.signal] : [])]);
  const results: KimCell[][] = [];
  const queue = plans.entries();
  let finished = 0;
  const work = async (): Promise<void> => {
    for (const [index, plan] of queue) {
      signal.throwIfAborted();
      results[index] = await runStoreCells(plan, { ...options, signal });
      progress?.(`[${++finished}/${plans.length}] ${plan.id}: ${describe(results[index])}`);
    }
  };
  // Every worker has to stop its service before the first error is thrown.
  const workers = Array.from({ length: Math.min(jobs, plans.length) }, () =>
    work().catch((error) => failure.abort(error)),
  );
  await Promise.all(workers);
  signal.throwIfAborted();
  return results;
}
