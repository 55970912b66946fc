import { type CheckOptions, checkUpgrade, renderPrediction } from '@parsec-conformance/kim';
import { exitCodes } from '../../exit-codes.js';
import { interruption } from '../../interrupt.js';
import { print, printLongJson, usesColour } from '../../output.js';
import { deferWasmOptimizer } from '../../v8-flags.js';
import type { FlagsOf } from './flags.js';

export type CheckFlags = FlagsOf<CheckOptions>;

export async function check({ config, newConfig, all, json, ...options }: CheckFlags): Promise<void> {
  deferWasmOptimizer();
  const prediction = await checkUpgrade({
    ...options,
    configPath: config,
    newConfigPath: newConfig,
    signal: interruption(),
  });
  if (json) await printLongJson(prediction);
  else print(renderPrediction(prediction, { colour: usesColour(), all }));
  process.exitCode = prediction.ok ? exitCodes.fine : exitCodes.notFine;
}
