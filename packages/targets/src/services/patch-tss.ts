// Services 0.6.0, 1.0.0 and 1.1.0 lock versions of tss-esapi that do not compile with TPM2 TSS 4.
import type { CratePatch } from './patch-crates.js';

const about = {
  crate: 'tss-esapi',
  library: 'TPM2 TSS 4 or later',
  remedy: 'Choose a listed release, or set PKG_CONFIG_PATH to a folder with the .pc files of TSS 3.',
};

const tssPatches: CratePatch[] = [
  // These versions read the system's headers, where this buffer has grown.
  {
    ...about,
    before: '5.0.0',
    file: 'src/abstraction/transient.rs',
    find: 'let mut key_prime_buffer = [0_u8; 256];',
    replace: 'let mut key_prime_buffer = TPM2B_PRIVATE_KEY_RSA::default().buffer;',
  },
  // These panic on a major version that they do not know. Later ones treat 4 as they treat 3.
  { ...about, since: '7.0.0', before: '7.2.0', file: 'build.rs', find: "'3' =>", replace: "'3' | '4' =>" },
];

/** The changes that old bindings need with this TSS, if any. They are part of the cache key. */
export function tssPatchesFor(tssVersion: string | undefined): CratePatch[] | undefined {
  return parseInt(tssVersion ?? '') >= 4 ? tssPatches : undefined;
}
