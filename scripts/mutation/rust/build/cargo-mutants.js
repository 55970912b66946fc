import { join } from 'node:path';
import { cachedBuild, withWorkFolder } from '../../../../packages/targets/dist/cache/index.js';
import { runTool } from '../../../../packages/targets/dist/process/index.js';
import { parts } from './scope.js';

/**
 * @typedef {import('@parsec-conformance/targets').PrepareOptions} PrepareOptions
 * @typedef {{ line: number, column: number }} Position Both count from 1, and the column is in characters.
 * @typedef {{ start: Position, end: Position }} Span
 * @typedef {{ name: string, file: string, genre: string, span: Span, replacement: string }} ListedMutant
 */

const version = '27.1.0';

/**
 * Returns the program's path.
 * @param {PrepareOptions} options
 * @returns {Promise<string>}
 */
export async function installCargoMutants(options) {
  const name = `cargo-mutants ${version}`;
  const entry = await cachedBuild({ name, inputs: {} }, options, (draft) =>
    withWorkFolder('cargo-mutants', options, async (work) => {
      // It only lists mutants, so optimising it would cost more time than it saves.
      const args = ['install', 'cargo-mutants', '--version', `=${version}`, '--locked', '--debug'];
      await runTool('cargo', [...args, '--root', draft], {
        ...options,
        doing: `Installing ${name}`,
        cwd: '/',
        env: {
          CARGO_TARGET_DIR: join(work, 'target'),
          CARGO_PROFILE_DEV_DEBUG: 'false',
          CARGO_INCREMENTAL: '0',
        },
        remedy: 'Check that cargo can reach crates.io, and that it is 1.88 or later (`rustup update`).',
      });
    }),
  );
  return join(entry, 'bin/cargo-mutants');
}

/**
 * Lists the mutants of a crate's parts. Names and files start with the crate's name.
 * @param {string} program
 * @param {string} crate
 * @param {string} project The folder that holds the crate.
 * @param {PrepareOptions} options
 * @returns {Promise<ListedMutant[]>}
 */
export async function listMutants(program, crate, project, options) {
  const files = parts
    .filter((part) => part.crate === crate)
    .flatMap(({ folder }) => ['--file', `${folder}/**`]);
  const output = await runTool(program, ['mutants', '--list', '--json', '--no-config', ...files], {
    ...options,
    doing: `Listing the mutants of ${crate}`,
    cwd: join(project, crate),
  });
  /** @type {ListedMutant[]} */
  const listed = JSON.parse(output);
  return listed.map(({ name, file, genre, span, replacement }) => ({
    name: `${crate}/${name}`,
    file: `${crate}/${file}`,
    genre,
    span,
    replacement,
  }));
}
