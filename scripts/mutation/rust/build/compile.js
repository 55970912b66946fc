import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { groupBy } from '@parsec-conformance/support';
import { capLints } from '../../../../packages/targets/dist/clients/cargo-build-config.js';
import { cargoResolver } from '../../../../packages/targets/dist/clients/rust-build.js';
import { addSwitches } from './switches.js';

/**
 * @typedef {import('./switches.js').Mutant} Mutant
 * @typedef {{ file_name: string, line_start: number, is_primary: boolean, expansion?: { span: CodeSpan } }} CodeSpan
 * @typedef {{ level: string, message: string, rendered: string, spans: CodeSpan[] }} Diagnostic
 */

/**
 * @param {string} folder
 * @param {string} target
 * @returns {Promise<Diagnostic[]>} The errors in the source. There are none if it compiled.
 */
async function cargoBuild(folder, target) {
  const { stdout, stderr, failed } = await execa('cargo', ['build', '--message-format', 'json'], {
    cwd: folder,
    // As in the gate, a lint does not stop the build.
    env: {
      ...cargoResolver,
      RUSTFLAGS: capLints,
      CARGO_ENCODED_RUSTFLAGS: undefined,
      CARGO_TARGET_DIR: target,
      CARGO_BUILD_TARGET: undefined,
    },
    reject: false,
  });
  /** @type {Diagnostic[]} */
  const diagnostics = stdout.split('\n').flatMap((line) => (line && JSON.parse(line).message) || []);
  const errors = diagnostics.filter(({ level, spans }) => level === 'error' && spans.length > 0);
  if (failed && errors.length === 0) throw new Error(`cargo build failed:\n${stderr}`);
  return errors;
}

/** An error inside a macro belongs to the line that uses the macro. @param {CodeSpan} span @returns {CodeSpan} */
const callSiteOf = (span) => (span.expansion ? callSiteOf(span.expansion.span) : span);

/**
 * Builds the project's adapter with every mutant that compiles: it drops those that rustc rejects, and tries again.
 * @param {string} project
 * @param {string} target
 * @param {Mutant[]} mutants
 * @param {import('@parsec-conformance/targets').PrepareOptions} options
 * @returns {Promise<Map<Mutant, string>>} The error of each mutant that was dropped.
 */
export async function compileWithMutants(project, target, mutants, { progress }) {
  const adapter = join(project, 'adapter');
  const files = [...groupBy(mutants, ({ file }) => join(project, file))].map(([path, own]) => ({
    path,
    own,
    source: readFileSync(path, 'utf8'),
  }));
  /** @type {Map<Mutant, string>} */
  const dropped = new Map();
  for (;;) {
    progress?.(`Compiling ${mutants.length - dropped.size} mutants...`);
    /** @type {Map<string, (Mutant | undefined)[]>} */
    const linesOfFile = new Map();
    for (const { path, own, source } of files) {
      const { text, mutantOfLine } = addSwitches(
        source,
        own.filter((one) => !dropped.has(one)),
      );
      // A new time stamp would have Cargo compile the crate again.
      if (text !== readFileSync(path, 'utf8')) writeFileSync(path, text);
      linesOfFile.set(path, mutantOfLine);
    }
    const errors = await cargoBuild(adapter, target);
    if (errors.length === 0) return dropped;

    const before = dropped.size;
    for (const { spans, message } of errors) {
      for (const { file_name, line_start } of spans.filter((span) => span.is_primary).map(callSiteOf)) {
        const mutant = linesOfFile.get(resolve(adapter, file_name))?.[line_start - 1];
        if (mutant) dropped.set(mutant, message);
      }
    }
    if (dropped.size === before) throw new Error(`No mutant accounts for this error:\n${errors[0].rendered}`);
  }
}
