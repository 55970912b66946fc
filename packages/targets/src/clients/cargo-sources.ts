import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { messageOf, readTextFile } from '@parsec-conformance/support';
import { stringify, type TomlTable } from 'smol-toml';
import { UnavailableError } from '../unavailable.js';
import { parseToml, readCargoConfig, tableAt } from './cargo-config.js';
import { type FileTree, addTree, readTree, textFile } from './file-tree.js';

/** A crate and every local crate that it depends on, laid out as they are on disk. */
export interface CargoSources {
  files: FileTree;
  /** Where the crate is within `files`. */
  path: string;
  name: unknown;
  version: unknown;
  /** The workspace's `[patch]` table, with paths from the root of `files`, and its lock file. */
  patch: TomlTable;
  lock: string | undefined;
  /** Its Cargo settings, less `[patch]`. A relative variable leads into `files`, placed at `client/`. */
  config: TomlTable;
}

interface Crate {
  folder: string;
  manifest: TomlTable;
}

interface PathDependency extends TomlTable {
  path: string;
}

function readCrate(folder: string): Crate {
  const path = join(folder, 'Cargo.toml');
  let text: string;
  try {
    text = readTextFile(path);
  } catch (cause) {
    const remedy = "Name the folder that holds the client's Cargo.toml.";
    throw new UnavailableError(messageOf(cause), { remedy, cause });
  }
  return { folder, manifest: parseToml(path, text) };
}

function workspaceOf(crate: Crate): Crate {
  const { workspace: named } = tableAt(crate.manifest, 'package');
  if (typeof named === 'string') return readCrate(resolve(crate.folder, named));
  for (let folder = crate.folder; folder !== dirname(folder); folder = dirname(folder)) {
    const candidate = existsSync(join(folder, 'Cargo.toml')) ? readCrate(folder) : undefined;
    if (candidate?.manifest.workspace !== undefined) return candidate;
  }
  return crate;
}

function withPaths(tables: unknown[]): PathDependency[] {
  const entries = tables.flatMap((table) => Object.values(tableAt(table)).map((entry) => tableAt(entry)));
  return entries.filter((entry): entry is PathDependency => typeof entry.path === 'string');
}

/** Development dependencies are left out: Cargo ignores those of a dependency. */
function pathDependencies({ manifest }: Crate): PathDependency[] {
  const scopes = [manifest, manifest.workspace, ...Object.values(tableAt(manifest, 'target'))];
  return withPaths([
    ...scopes.flatMap((scope) => [tableAt(scope, 'dependencies'), tableAt(scope, 'build-dependencies')]),
    ...Object.values(tableAt(manifest, 'patch')),
  ]);
}

function commonAncestor(folders: readonly string[]): string {
  let ancestor = folders[0] ?? '/';
  while (folders.some((folder) => relative(ancestor, folder).split('/')[0] === '..')) {
    ancestor = dirname(ancestor);
  }
  return ancestor;
}

function reachableCrates(roots: Crate[]): Crate[] {
  const crates = new Map(roots.map((crate) => [crate.folder, crate]));
  for (const crate of crates.values()) {
    const needed = pathDependencies(crate).map(({ path }) => resolve(crate.folder, path));
    for (const folder of [workspaceOf(crate).folder, ...needed]) {
      if (!crates.has(folder) && existsSync(folder)) crates.set(folder, readCrate(folder));
    }
  }
  return [...crates.values()];
}

export function readCargoSources(folder: string): CargoSources {
  const client = readCrate(folder);
  const { patch: configPatch, ...config } = readCargoConfig(folder);
  if (config.paths !== undefined) {
    throw new UnavailableError(
      `The Cargo configuration of ${folder} has \`paths\` overrides, which are not supported.`,
      {
        remedy: 'Use a [patch] table instead.',
      },
    );
  }
  const patchedCrates = withPaths(Object.values(tableAt(configPatch))).map(({ path }) => readCrate(path));
  const crates = reachableCrates([client, ...patchedCrates]);
  const root = commonAncestor(crates.map((crate) => crate.folder));

  const files: FileTree = new Map();
  // A workspace without a package of its own may be a whole repository; only its manifest is needed.
  for (const crate of crates.filter(({ manifest }) => manifest.package !== undefined)) {
    addTree(files, relative(root, crate.folder), readTree(crate.folder));
  }
  for (const crate of crates) {
    for (const dependency of pathDependencies(crate).filter(({ path }) => isAbsolute(path))) {
      dependency.path = relative(crate.folder, dependency.path);
    }
    files.set(relative(root, join(crate.folder, 'Cargo.toml')), textFile(stringify(crate.manifest)));
  }

  const workspace = workspaceOf(client);
  const patch = { ...tableAt(workspace.manifest, 'patch') };
  for (const [source, entries] of Object.entries(tableAt(configPatch))) {
    patch[source] = { ...tableAt(patch, source), ...tableAt(entries) };
  }
  for (const variable of Object.values(tableAt(config, 'env')).map((one) => tableAt(one))) {
    if (variable.relative !== true || typeof variable.value !== 'string') continue;
    const path = relative(root, variable.value);
    if (path.split('/')[0] !== '..') variable.value = join('client', path);
  }
  const lockPath = join(workspace.folder, 'Cargo.lock');
  const { name, version } = tableAt(client.manifest, 'package');
  return {
    files,
    path: relative(root, folder),
    name,
    version: tableAt(version).workspace
      ? tableAt(workspace.manifest, 'workspace', 'package').version
      : version,
    patch: movePatch(patch, (path) => relative(root, resolve(workspace.folder, path))),
    config,
    lock: existsSync(lockPath) ? readTextFile(lockPath) : undefined,
  };
}

/** A copy of a `[patch]` table with each of its paths changed. */
export function movePatch(patch: TomlTable, move: (path: string) => string): TomlTable {
  const moved = structuredClone(patch);
  for (const dependency of withPaths(Object.values(moved))) dependency.path = move(dependency.path);
  return moved;
}
