import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import gte from 'semver/functions/gte.js';
import { runTool } from '../process/index.js';
import { UnavailableError } from '../unavailable.js';
import { type FetchOptions, networkRemedy, unpackCrate } from './unpack-crate.js';

/** One replacement in some versions of a crate, which a newer system library would otherwise break. */
export interface CratePatch {
  crate: string;
  since?: string;
  before: string;
  file: string;
  find: string;
  replace: string;
  /** For the error if it does not apply: the library, and the way round it. */
  library: string;
  remedy: string;
}

function covers({ crate, since, before }: CratePatch, name: string, version: string): boolean {
  return name === crate && !gte(version, before) && (since === undefined || gte(version, since));
}

async function copyPatched(
  { crate, file, find, replace, library, remedy }: CratePatch,
  version: string,
  folder: string,
  options: FetchOptions,
): Promise<void> {
  const original = await unpackCrate(crate, version, options);
  const text = readFileSync(join(original, file), 'utf8');
  if (!text.includes(find))
    throw new UnavailableError(`${crate} ${version} cannot be patched to work with ${library}.`, { remedy });
  const [path, patched] = [join(folder, file), text.replace(find, replace)];
  // An unchanged copy is left alone, or cargo would compile it again for every release.
  if (existsSync(path) && readFileSync(path, 'utf8') === patched) return;
  cpSync(original, folder, { recursive: true });
  writeFileSync(path, patched);
}

/** Points a crate at patched copies of the crates that it locks. The copies go beside it. */
export async function patchCrates(
  source: string,
  patches: CratePatch[],
  options: FetchOptions,
): Promise<void> {
  if (patches.length === 0) return;
  const { parse, stringify } = await import('smol-toml');
  const lock = parse(readFileSync(join(source, 'Cargo.lock'), 'utf8'));
  const copies: Record<string, object> = {};
  for (const { name, version } of lock['package'] as { name: string; version: string }[]) {
    const patch = patches.find((one) => covers(one, name, version));
    if (patch === undefined) continue;
    const copy = `${name}-${version.replaceAll('.', '-')}`;
    await copyPatched(patch, version, join(dirname(source), copy), { signal: options.signal });
    copies[copy] = { package: name, path: `../${copy}` };
  }
  if (Object.keys(copies).length === 0) return;
  appendFileSync(join(source, 'Cargo.toml'), `\n${stringify({ patch: { 'crates-io': copies } })}\n`);
  const step = {
    ...options,
    doing: "Patching dependencies for this system's libraries",
    cwd: source,
    remedy: networkRemedy,
  };
  // This records the patches in the lock file, and changes no version.
  await runTool('cargo', ['update', '--workspace'], step);
}
