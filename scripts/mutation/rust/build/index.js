import { appendFileSync, copyFileSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedBuild, withWorkFolder } from '../../../../packages/targets/dist/cache/index.js';
import { digestOf, readTree } from '../../../../packages/targets/dist/clients/file-tree.js';
import { processLauncher } from '../../../../packages/targets/dist/clients/launch.js';
import { rustProject } from '../../../../packages/targets/dist/clients/rust-project.js';
import { requireTools, toolVersion } from '../../../../packages/targets/dist/tools/index.js';
import { installCargoMutants, listMutants } from './cargo-mutants.js';
import { compileWithMutants } from './compile.js';
import { clientVersion, crateNames } from './scope.js';
import { writeSources } from './sources.js';
import { numberMutants } from './switches.js';

/**
 * @typedef {import('@parsec-conformance/targets').PrepareOptions} PrepareOptions
 * @typedef {{ id: number, functionId: number, name: string, compileError?: string }} BuiltMutant
 * @typedef {{ versions: Record<string, string>, mutants: BuiltMutant[] }} MutantList
 * @typedef {MutantList & { key: string, client: import('@parsec-conformance/targets').PreparedClient }} MutantBuild
 */

const here = fileURLToPath(new URL('.', import.meta.url));
const programName = 'parsec-adapter';
const listName = 'mutants.json';

/**
 * @param {import('./sources.js').FileTree} adapter
 * @param {string} work
 * @param {PrepareOptions} options
 * @returns {Promise<MutantList>}
 */
async function build(adapter, work, options) {
  const cargoMutants = await installCargoMutants(options);
  // The compiler's errors name files by their real paths.
  const project = join(realpathSync(work), 'project');
  const versions = await writeSources(project, adapter, options);
  const listed = [];
  for (const crate of crateNames) {
    listed.push(...(await listMutants(cargoMutants, crate, project, options)));
    copyFileSync(join(here, 'mutant_switch.rs'), join(project, crate, 'src/mutant_switch.rs'));
    appendFileSync(join(project, crate, 'src/lib.rs'), '\nmod mutant_switch;\n');
  }
  const mutants = numberMutants(listed);
  const errors = await compileWithMutants(project, join(work, 'target'), mutants, options);
  return {
    versions,
    mutants: mutants.map((mutant) => {
      const { id, functionId, name } = mutant;
      return { id, functionId, name, compileError: errors.get(mutant) };
    }),
  };
}

/**
 * Builds the Rust adapter with a switch for every mutant, or finds it in the cache.
 * @param {PrepareOptions} options
 * @returns {Promise<MutantBuild>}
 */
export async function prepareMutants(options) {
  await requireTools('The Rust mutation score', ['cargo', 'cc']);
  const { name, files } = rustProject({ version: clientVersion });
  const inputs = {
    compiler: await toolVersion('cargo'),
    adapter: digestOf(files),
    tools: digestOf(readTree(here)),
  };
  const entry = await cachedBuild({ name: `${name} mutants`, inputs }, options, (draft) =>
    withWorkFolder('rust-mutants', options, async (work) => {
      writeFileSync(join(draft, listName), JSON.stringify(await build(files, work, options)));
      copyFileSync(join(work, 'target/debug', programName), join(draft, programName));
    }),
  );
  const launch = processLauncher(join(entry, programName), []);
  return {
    ...JSON.parse(readFileSync(join(entry, listName), 'utf8')),
    key: Object.values(inputs).join(' '),
    client: { id: `rust@${clientVersion}`, language: 'rust', version: clientVersion, launch },
  };
}
