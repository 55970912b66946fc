import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { migrateStore } from '@parsec-conformance/kim';
import { UserError } from '@parsec-conformance/support';
import { stringify } from 'smol-toml';
import type { CellPlan, StorePlan } from './plan.js';
import { rulesVersion } from './versions.js';

/** A working directory as the reader is to find it. */
export interface PreparedCell {
  workdir: string;
  /** The release that wrote to it last. */
  from: string;
  configPath: string;
  newConfigPath?: string;
  /** The keys that a migration gave plain ECDSA in place of the deterministic kind. */
  randomised?: string[];
}

/** Copies a written store into the empty `folder`, and does to the copy what the scenario says. */
export async function prepareCell(
  store: StorePlan,
  cell: CellPlan,
  written: string,
  folder: string,
): Promise<PreparedCell> {
  const { scenario } = cell;
  const reader = rulesVersion(cell.reader);
  const workdir = join(folder, 'work');
  const configPath = join(workdir, 'config.toml');
  const from = rulesVersion(store.usedUnder ?? store.writer);
  if (scenario.migrated) {
    const migration = await migrateStore({
      configPath: join(written, 'config.toml'),
      from,
      to: reader,
      out: workdir,
      repairDeterministicKeys: true,
    });
    if (!migration.written) {
      throw new UserError(
        `${store.id} could not be migrated to ${reader}: ${JSON.stringify(migration.refusals)}`,
      );
    }
    const randomised = migration.keys.filter(({ repairs }) => repairs.includes('ecdsa-randomised'));
    return { workdir, from: reader, configPath, randomised: randomised.map(({ name }) => name) };
  }
  cpSync(written, workdir, { recursive: true });
  await scenario.damage?.(workdir);
  if (scenario.newConfig === undefined) return { workdir, from, configPath };
  const newConfigPath = join(workdir, 'new-config.toml');
  writeFileSync(newConfigPath, stringify(scenario.newConfig(store.manager)));
  return { workdir, from, configPath, newConfigPath };
}
