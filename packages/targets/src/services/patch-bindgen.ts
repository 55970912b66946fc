// From version 16, libclang calls an unnamed type "enum (unnamed at FILE:LINE)" where it used to give no name.
// Before 0.62, bindgen takes that for an identifier and panics. The crates that lock it accept no later one.
import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import lt from 'semver/functions/lt.js';
import { runTool } from '../process/index.js';
import { UnavailableError } from '../unavailable.js';
import { type FetchOptions, networkRemedy, unpackCrate } from './unpack-crate.js';

const spelling = 'unsafe { cxstring_into_string(clang_getCursorSpelling(self.x)) }';

const bindgenPatch = {
  before: '0.62.0',
  file: 'src/clang.rs',
  find: spelling,
  replace: `let name = ${spelling};
        if name.contains("(unnamed ") || name.contains("(anonymous ") { String::new() } else { name }`,
};

/** The change that old versions of bindgen need with this libclang, if any. It is part of the cache key. */
export function bindgenPatchFor(libclangVersion: string | undefined): typeof bindgenPatch | undefined {
  return Number(libclangVersion) < 16 ? undefined : bindgenPatch;
}

async function copyPatched(version: string, folder: string, options: FetchOptions): Promise<void> {
  const { file, find, replace } = bindgenPatch;
  const original = await unpackCrate('bindgen', version, options);
  const text = readFileSync(join(original, file), 'utf8');
  if (!text.includes(find)) {
    throw new UnavailableError(`bindgen ${version} cannot be patched to work with libclang 16 or later.`, {
      remedy: 'Set LIBCLANG_PATH to the folder of libclang 15 or earlier.',
    });
  }
  const [path, patched] = [join(folder, file), text.replace(find, replace)];
  // An unchanged copy is left alone, or cargo would compile it again for every release.
  if (existsSync(path) && readFileSync(path, 'utf8') === patched) return;
  cpSync(original, folder, { recursive: true });
  writeFileSync(path, patched);
}

/** Points a crate at patched copies of the old versions of bindgen that it locks. The copies go beside it. */
export async function patchBindgen(source: string, options: FetchOptions): Promise<void> {
  const { parse, stringify } = await import('smol-toml');
  const lock = parse(readFileSync(join(source, 'Cargo.lock'), 'utf8'));
  const patches: Record<string, object> = {};
  for (const { name, version } of lock['package'] as { name: string; version: string }[]) {
    if (name !== 'bindgen' || !lt(version, bindgenPatch.before)) continue;
    const copy = `bindgen-${version.replaceAll('.', '-')}`;
    await copyPatched(version, join(dirname(source), copy), { signal: options.signal });
    patches[copy] = { package: name, path: `../${copy}` };
  }
  if (Object.keys(patches).length === 0) return;
  appendFileSync(join(source, 'Cargo.toml'), `\n${stringify({ patch: { 'crates-io': patches } })}\n`);
  const step = {
    ...options,
    doing: 'Patching bindgen for this libclang',
    cwd: source,
    remedy: networkRemedy,
  };
  // This records the patches in the lock file, and changes no version.
  await runTool('cargo', ['update', '--workspace'], step);
}
