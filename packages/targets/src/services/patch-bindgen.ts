// From version 16, libclang calls an unnamed type "enum (unnamed at FILE:LINE)" where it used to give no name.
// Before 0.62, bindgen takes that for an identifier and panics. The crates that lock it accept no later one.
import type { CratePatch } from './patch-crates.js';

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

export function bindgenPatchesFor(libclangVersion: string | undefined): CratePatch[] {
  const change = bindgenPatchFor(libclangVersion);
  const remedy = 'Set LIBCLANG_PATH to the folder of libclang 15 or earlier.';
  return change ? [{ crate: 'bindgen', ...change, library: 'libclang 16 or later', remedy }] : [];
}
