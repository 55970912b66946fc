import { join } from 'node:path';
import { writeFileAtomically } from '@parsec-conformance/support';
import type { PrepareOptions } from '../adapter.js';
import { fetchGoRelease, goRemedy, goSettings } from '../clients/go-build.js';
import { cargoRemedy, cargoResolver } from '../clients/rust-build.js';
import { runTool } from '../process/index.js';
import { requireTools } from '../tools/index.js';

const doing = 'Vendoring dependencies';

/** Copies a crate's dependencies into it, with the host's Cargo and whatever mirror that uses. */
export async function vendorCrates(crate: string, options: PrepareOptions): Promise<void> {
  await requireTools(doing, ['cargo']);
  const step = { ...options, doing, cwd: crate, env: cargoResolver, remedy: cargoRemedy };
  const settings = await runTool('cargo', ['vendor', '--respect-source-config', '.vendor'], step);
  writeFileAtomically(join(crate, '.cargo/config.toml'), settings);
}

/** The same for the Go adapter, and the release of the client if it is not a folder. */
export async function vendorModules(
  module: string,
  version: string | undefined,
  options: PrepareOptions,
): Promise<void> {
  await requireTools(doing, ['go']);
  if (version !== undefined) await fetchGoRelease(version, module, options);
  const step = { ...options, doing, cwd: module, env: goSettings, remedy: goRemedy };
  // Listing the imports completes go.mod, without the test dependencies that `go mod tidy` would fetch.
  await runTool('go', ['list', '-deps', '.'], step);
  await runTool('go', ['mod', 'vendor'], { ...step, progress: undefined });
}
