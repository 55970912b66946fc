import { inspectStore, renderInspection } from '@parsec-conformance/kim';
import { exitCodes } from '../../exit-codes.js';
import { print, printLongJson } from '../../output.js';
import { deferWasmOptimizer } from '../../v8-flags.js';

export async function inspect(path: string, { json }: { json?: boolean }): Promise<void> {
  deferWasmOptimizer();
  const inspection = await inspectStore(path);
  if (json) await printLongJson(inspection);
  else print(renderInspection(inspection));
  process.exitCode = inspection.problems.length === 0 ? exitCodes.fine : exitCodes.notFine;
}
