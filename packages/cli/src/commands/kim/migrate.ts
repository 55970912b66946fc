import { type MigrateOptions, migrateStore, renderMigration } from '@parsec-conformance/kim';
import { exitCodes } from '../../exit-codes.js';
import { interruption } from '../../interrupt.js';
import { print, printLongJson, usesColour } from '../../output.js';
import { deferWasmOptimizer } from '../../v8-flags.js';
import type { FlagsOf } from './flags.js';

export type MigrateFlags = FlagsOf<MigrateOptions>;

export async function migrate({ config, newConfig, all, json, ...options }: MigrateFlags): Promise<void> {
  deferWasmOptimizer();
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
