import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { runTool, type ToolOptions } from '../process/index.js';
import { UnavailableError } from '../unavailable.js';

export type FetchOptions = Pick<ToolOptions, 'progress' | 'signal'>;

export const networkRemedy =
  'Check that cargo can reach crates.io, and that it is 1.85 or later (`rustup update`).';

const remedy = (output: string): string =>
  /could not find `parsec-service/.test(output)
    ? 'Check the version: the registry has no such release. For an unpublished build, use --service-bin.'
    : networkRemedy;

/** Has cargo download a crate, and returns cargo's own copy of its source. Copy that before changing it. */
export async function unpackCrate(name: string, version: string, options: FetchOptions): Promise<string> {
  const doing = `Fetching ${name} ${version}`;
  await runTool('cargo', ['info', '--quiet', `${name}@${version}`], { ...options, doing, cwd: '/', remedy });
  const sources = join(resolve(process.env['CARGO_HOME'] || join(homedir(), '.cargo')), 'registry', 'src');
  const found = (existsSync(sources) ? readdirSync(sources) : [])
    .map((registry) => join(sources, registry, `${name}-${version}`))
    .find((folder) => existsSync(join(folder, '.cargo-ok')));
  if (found !== undefined) return found;
  throw new UnavailableError(`Cargo did not unpack ${name}-${version} under ${sources}.`, {
    remedy: 'Services are built from a registry; a vendored source replacement does not work.',
  });
}
