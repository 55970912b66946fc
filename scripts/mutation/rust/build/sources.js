import { dirname, join } from 'node:path';
import {
  addTree,
  readTree,
  textFile,
  writeTree,
} from '../../../../packages/targets/dist/clients/file-tree.js';
import { cargoResolver } from '../../../../packages/targets/dist/clients/rust-build.js';
import { runTool } from '../../../../packages/targets/dist/process/index.js';
import { crateNames } from './scope.js';

/** @typedef {import('../../../../packages/targets/dist/clients/file-tree.js').FileTree} FileTree */

/** @param {FileTree} files @param {string} path @param {(text: string) => string} change @returns {void} */
function edit(files, path, change) {
  const before = String(files.get(path)?.content ?? '');
  const after = change(before);
  if (after === before) throw new Error(`${path} does not have the expected content.`);
  files.set(path, textFile(after));
}

/**
 * Writes the adapter into `project`, beside copies of the published crates that Cargo downloads for it.
 * @param {string} project
 * @param {FileTree} adapter
 * @param {import('@parsec-conformance/targets').PrepareOptions} options
 * @returns {Promise<Record<string, string>>} The version of each crate.
 */
export async function writeSources(project, adapter, options) {
  writeTree(project, adapter);
  const metadata = await runTool('cargo', ['metadata', '--format-version', '1'], {
    ...options,
    doing: 'Fetching the published crates',
    cwd: join(project, 'adapter'),
    env: cargoResolver,
  });
  /** @type {{ name: string, version: string, manifest_path: string }[]} */
  const packages = JSON.parse(metadata).packages;
  const crates = packages.filter(({ name }) => crateNames.includes(name));

  const files = new Map(adapter);
  for (const { name, manifest_path } of crates) {
    addTree(files, name, readTree(dirname(manifest_path)));
    // Or a workspace in a folder above the cache would claim it.
    edit(files, `${name}/Cargo.toml`, (text) => `${text}\n[workspace]\n`);
    edit(files, 'adapter/Cargo.toml', (text) => `${text}\n[patch.crates-io.${name}]\npath = "../${name}"\n`);
  }
  // A mutant that ignores its endpoint must not reach a real Parsec service, and destroy somebody's keys.
  edit(files, 'parsec-client/src/core/ipc_handler/unix_socket.rs', (text) =>
    text.replace('"/run/parsec/parsec.sock"', '"/dev/null/no-service.sock"'),
  );
  writeTree(project, files);
  return Object.fromEntries(crates.map(({ name, version }) => [name, version]));
}
