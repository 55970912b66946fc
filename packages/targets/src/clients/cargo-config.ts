import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { messageOf, readTextFile } from '@parsec-conformance/support';
import { parse, type TomlTable, type TomlValue } from 'smol-toml';
import { UnavailableError } from '../unavailable.js';

export function tableAt(value: unknown, ...keys: string[]): TomlTable {
  const table = typeof value === 'object' && value !== null ? (value as TomlTable) : {};
  const [key, ...rest] = keys;
  return key === undefined ? table : tableAt(table[key], ...rest);
}

export function parseToml(path: string, text: string): TomlTable {
  try {
    return parse(text);
  } catch (cause) {
    throw new UnavailableError(`${path}: ${messageOf(cause)}`, { cause });
  }
}

/** As Cargo merges: tables key by key, arrays one after the other, and otherwise the later value. */
function mergeToml(earlier: TomlTable, later: TomlTable): TomlTable {
  const merge = (a: TomlValue | undefined, b: TomlValue): TomlValue => {
    if (Array.isArray(a) && Array.isArray(b)) return [...a, ...b];
    return typeof a === 'object' && typeof b === 'object' ? mergeToml(tableAt(a), tableAt(b)) : b;
  };
  return {
    ...earlier,
    ...Object.fromEntries(Object.entries(later).map(([key, value]) => [key, merge(earlier[key], value)])),
  };
}

/** Reads one file and those that it includes, with the relative paths that we use made absolute. */
function readConfig(path: string, includers: readonly string[] = []): TomlTable {
  if (includers.includes(path)) throw new UnavailableError(`${path} includes itself.`);
  const { include = [], ...config } = parseToml(path, readTextFile(path));
  const base = dirname(dirname(path));
  const patches = Object.values(tableAt(config, 'patch')).flatMap((source) => Object.values(tableAt(source)));
  for (const patch of patches.map((one) => tableAt(one))) {
    if (typeof patch.path === 'string') patch.path = resolve(base, patch.path);
  }
  for (const variable of Object.values(tableAt(config, 'env')).map((one) => tableAt(one))) {
    if (variable.relative === true && typeof variable.value === 'string')
      variable.value = resolve(base, variable.value);
  }
  const included = [include].flat().flatMap((entry): TomlTable[] => {
    const { path: name, optional } =
      typeof entry === 'string' ? { path: entry, optional: false } : tableAt(entry);
    const file = typeof name === 'string' ? resolve(dirname(path), name) : undefined;
    return file === undefined || (optional === true && !existsSync(file))
      ? []
      : [readConfig(file, [...includers, path])];
  });
  return mergeToml(included.reduce(mergeToml, {}), config);
}

function readConfigIn(cargoFolder: string): TomlTable {
  // Cargo prefers the older name.
  const path = ['config', 'config.toml'].map((name) => join(cargoFolder, name)).find(existsSync);
  return path === undefined ? {} : readConfig(path);
}

function cargoHome(): string {
  return resolve(process.env.CARGO_HOME || join(homedir(), '.cargo'));
}

/** The settings that Cargo applies to every build of this user. */
export function readUserCargoConfig(): TomlTable {
  return readConfigIn(cargoHome());
}

/** The settings that Cargo finds in `folder` and above it, without the user's own. */
export function readCargoConfig(folder: string): TomlTable {
  const above = folder === dirname(folder) ? {} : readCargoConfig(dirname(folder));
  const cargoFolder = join(folder, '.cargo');
  return cargoFolder === cargoHome() ? above : mergeToml(above, readConfigIn(cargoFolder));
}
