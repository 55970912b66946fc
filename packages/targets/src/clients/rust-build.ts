import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { PrepareOptions } from '../adapter.js';
import { cachedBuild, withWorkFolder } from '../cache/index.js';
import { runTool } from '../process/index.js';
import { installCommands, requireTools, toolVersion } from '../tools/index.js';
import { capLints, cargoConfigPath, setsRustFlags } from './cargo-build-config.js';
import { digestOf, writeTree } from './file-tree.js';
import type { AdapterProject } from './project.js';

const programName = 'parsec-adapter';

// Prefers dependencies that the installed compiler can build.
export const cargoResolver = { CARGO_RESOLVER_INCOMPATIBLE_RUST_VERSIONS: 'fallback' };

export function cargoRemedy(output: string): string | undefined {
  if (/failed to select a version for the requirement `parsec-client /.test(output)) {
    return 'Name a version that has been published: `cargo info parsec-client` gives the newest.';
  }
  if (output.includes('Failed to find the protoc binary')) {
    return `On this machine, this version of the client needs protoc: ${installCommands(['protoc']).join(' && ')}`;
  }
  // Cargo compiles the adapter only after the client has compiled.
  if (output.includes(`could not compile \`${programName}\``)) {
    return 'The client compiles, but its API is not that of the release whose version it declares, so the checkout is too old or too new for the adapter. Test a release tag or a newer checkout, or update packages/adapter-rust.';
  }
  if (/failed to (download|get|update)|offline|network/i.test(output)) {
    return "The first build needs Cargo's registry: check the network, and try again.";
  }
  return 'Fix the errors above; `cargo build` in a source folder shows them all.';
}

/** Returns the path of the adapter's program, compiling it unless it is in the cache. */
export async function buildRustAdapter(project: AdapterProject, options: PrepareOptions): Promise<string> {
  await requireTools('The Rust client', ['cargo']);
  const compiler = await toolVersion('cargo');
  const { RUSTFLAGS } = process.env;
  const config = String(project.files.get(cargoConfigPath)?.content ?? '');
  const flags =
    RUSTFLAGS === undefined && setsRustFlags(config) ? undefined : `${RUSTFLAGS ?? ''} ${capLints}`.trim();
  const key = {
    name: `${project.name} adapter`,
    inputs: { compiler, flags, files: digestOf(project.files) },
  };
  const entry = await cachedBuild(key, options, (draft) =>
    // One target folder for all versions, because they share most of their dependencies.
    withWorkFolder('rust-adapters', options, async (work) => {
      await requireTools('The Rust client', ['cc']);
      writeTree(join(work, 'project'), project.files);
      const folder = join(work, 'project/adapter');
      const program = join(work, 'target/debug', programName);
      // Should Cargo be configured to build elsewhere, the last client's program must not pass for this one's.
      rmSync(program, { force: true });
      await runTool('cargo', ['build'], {
        ...options,
        doing: `Building the adapter for ${project.name}`,
        cwd: folder,
        env: {
          ...cargoResolver,
          RUSTFLAGS: flags,
          CARGO_ENCODED_RUSTFLAGS: undefined,
          CARGO_TARGET_DIR: join(work, 'target'),
          CARGO_BUILD_TARGET: undefined,
          CARGO_TERM_COLOR: 'never',
        },
        remedy: cargoRemedy,
      });
      copyFileSync(program, join(draft, programName));
      // The record of which dependencies this build got.
      copyFileSync(join(folder, 'Cargo.lock'), join(draft, 'Cargo.lock'));
    }),
  );
  return join(entry, programName);
}
