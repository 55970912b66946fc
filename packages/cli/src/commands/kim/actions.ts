import {
  type CheckOptions,
  checkUpgrade,
  inspectStore,
  type MigrateOptions,
  migrateStore,
  renderInspection,
  renderMigration,
  renderPrediction,
} from '@parsec-conformance/kim';
import { interruption } from '../../interrupt.js';
import { print, printLongJson, usesColour } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';

type Flags<Options> = Omit<Options, 'configPath' | 'newConfigPath' | 'signal'> & {
  config?: string;
  newConfig?: string;
  all?: boolean;
  json?: boolean;
};

export type CheckFlags = Flags<CheckOptions>;
export type MigrateFlags = Flags<MigrateOptions>;

export async function inspect(path: string, { json }: { json?: boolean }): Promise<void> {
  const inspection = await inspectStore(path);
  if (json) await printLongJson(inspection);
  else print(renderInspection(inspection));
  process.exitCode = inspection.problems.length === 0 ? exitCodes.fine : exitCodes.notFine;
}

export async function check({ config, newConfig, all, json, ...options }: CheckFlags): Promise<void> {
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

export async function migrate({ config, newConfig, all, json, ...options }: MigrateFlags): Promise<void> {
  const migration = await migrateStore({
    ...options,
    configPath: config,
    newConfigPath: newConfig,
    signal: interruption(),
  });
  if (json) await printLongJson(migration);
  else print(renderMigration(migration, { colour: usesColour(), all }));
  process.exitCode = migration.ok ? exitCodes.fine : exitCodes.notFine;
}
