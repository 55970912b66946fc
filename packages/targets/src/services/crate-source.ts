import { appendFileSync, cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { runTool, type ToolOptions } from '../process/index.js';
import { UnavailableError } from '../unavailable.js';
import type { ServiceRelease } from './releases.js';

const networkRemedy = 'Check that cargo can reach crates.io, and that it is 1.85 or later (`rustup update`).';

const lookUpRemedy = (output: string): string =>
  /could not find `parsec-service/.test(output)
    ? 'Check the version: the registry has no such release. For an unpublished build, use --service-bin.'
    : networkRemedy;

function unpackedByCargo(crate: string): string {
  const sources = join(resolve(process.env['CARGO_HOME'] || join(homedir(), '.cargo')), 'registry', 'src');
  const found = (existsSync(sources) ? readdirSync(sources) : [])
    .map((registry) => join(sources, registry, crate))
    .find((folder) => existsSync(join(folder, '.cargo-ok')));
  if (found !== undefined) return found;
  throw new UnavailableError(`Cargo did not unpack ${crate} under ${sources}.`, {
    remedy: 'Services are built from a registry; a vendored source replacement will not do.',
  });
}

/** Puts a release's source, with a lock file that compiles, under `parent`. `cargo install` cannot change a lock file. */
export async function fetchServiceSource(
  { version, lockUpdates }: ServiceRelease,
  parent: string,
  options: Pick<ToolOptions, 'progress' | 'signal'>,
): Promise<string> {
  const crate = `parsec-service-${version}`;
  const source = join(parent, crate);
  const step = { ...options, doing: `Fetching parsec-service ${version}`, remedy: networkRemedy };
  await runTool('cargo', ['info', '--quiet', `parsec-service@${version}`], {
    ...step,
    cwd: '/',
    remedy: lookUpRemedy,
  });
  rmSync(source, { recursive: true, force: true });
  cpSync(unpackedByCargo(crate), source, { recursive: true, preserveTimestamps: true });
  // Or a workspace in a folder above the cache would claim it.
  appendFileSync(join(source, 'Cargo.toml'), '\n[workspace]\n');
  for (const [locked, wanted] of Object.entries(lockUpdates)) {
    const args = ['update', '--package', locked, '--precise', wanted];
    await runTool('cargo', args, { ...step, progress: undefined, cwd: source });
  }
  return source;
}
