import { type MigrateOptions, migrateStore, renderMigration } from '@parsec-conformance/kim';
import { type FlagsOf, runDeviceCommand } from './device-command.js';

export type MigrateFlags = FlagsOf<MigrateOptions>;

export function migrate(flags: MigrateFlags): Promise<void> {
  return runDeviceCommand(flags, migrateStore, renderMigration);
}
