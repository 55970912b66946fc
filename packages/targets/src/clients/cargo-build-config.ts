import { createHash } from 'node:crypto';
import { stringify, type TomlTable } from 'smol-toml';
import { tableAt } from './cargo-config.js';

/** Where the settings go in an adapter's project. Cargo finds them from `adapter/`. */
export const cargoConfigPath = '.cargo/config.toml';

// The client denies lints that today's compiler raises, and Cargo caps them only for registry crates.
export const capLints = '--cap-lints allow';

function flagsOf({ rustflags }: TomlTable): TomlTable {
  if (typeof rustflags === 'string') return { rustflags: `${rustflags} ${capLints}` };
  return Array.isArray(rustflags) ? { rustflags: [...rustflags, ...capLints.split(' ')] } : {};
}

function mapTables(tables: unknown, change: (table: TomlTable) => TomlTable): TomlTable {
  return Object.fromEntries(
    Object.entries(tableAt(tables)).map(([name, table]) => [name, change(tableAt(table))]),
  );
}

/**
 * The Cargo settings for a source folder's build: those that decide what the client's code does. The rest
 * choose tools, mirrors or another machine as the target, and only enter the cache key, as a digest.
 */
export function buildConfigText(config: TomlTable, userConfig: TomlTable): string {
  const build = flagsOf(tableAt(config, 'build'));
  const target = mapTables(config.target, flagsOf);
  const setsFlags = [build, ...Object.values(target)].some((table) => 'rustflags' in tableAt(table));
  const applied = {
    // For when no target's flags match this machine.
    build: setsFlags ? { ...flagsOf({ rustflags: [] }), ...build } : {},
    target,
    env: tableAt(config, 'env'),
    profile: tableAt(config, 'profile'),
    // Without tokens, which must not end up in an image.
    registries: mapTables(config.registries, ({ index }): TomlTable =>
      index === undefined ? {} : { index },
    ),
  };
  const digest = createHash('sha256')
    .update(JSON.stringify([config, userConfig]))
    .digest('hex');
  return `# ${digest}\n${stringify(applied)}\n`;
}

/** RUSTFLAGS would override these. */
export function setsRustFlags(configText: string): boolean {
  return /^rustflags = /m.test(configText);
}
