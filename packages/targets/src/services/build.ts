import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { PrepareOptions } from '../adapter.js';
import { cachedBuild, withWorkFolder } from '../cache/index.js';
import { askTool, runTool } from '../process/index.js';
import { findLibclang, requireTools, toolVersion } from '../tools/index.js';
import type { ProviderType } from './config.js';
import { fetchServiceSource } from './crate-source.js';
import { bindgenPatchesFor, bindgenPatchFor } from './patch-bindgen.js';
import { patchCrates } from './patch-crates.js';
import { tssPatchesFor } from './patch-tss.js';
import type { ServiceRelease } from './releases.js';

export interface BuiltService {
  bin: string;
  providers: ProviderType[];
}

const providerFeatures: Record<ProviderType, string> = {
  MbedCrypto: 'mbed-crypto-provider',
  Pkcs11: 'pkcs11-provider',
  Tpm: 'tpm-provider',
};

// The quickest profile to compile, without the debug checks that a shipped service does not have.
const cargoSettings = {
  RUSTFLAGS: '--cap-lints allow',
  CARGO_INCREMENTAL: '0',
  CARGO_PROFILE_DEV_DEBUG: '0',
  CARGO_PROFILE_DEV_DEBUG_ASSERTIONS: 'false',
  CARGO_PROFILE_DEV_OVERFLOW_CHECKS: 'false',
  CARGO_PROFILE_DEV_CODEGEN_UNITS: '4',
  CARGO_PROFILE_DEV_STRIP: 'symbols',
};

// These would change the build behind the cache key's back. A system Mbed TLS even changes the key file format.
const ignoredVariables =
  /^(MBEDTLS_|CARGO_PROFILE_|CARGO_BUILD_(TARGET|RUSTFLAGS)|CARGO_ENCODED_RUSTFLAGS|CFLAGS|BINDGEN_EXTRA_CLANG_ARGS)/;

const wrappers = {
  // Old Mbed TLS turns warnings into errors, and only a flag that comes last can turn that off.
  'quiet-cc': '#!/bin/sh\nexec cc "$@" -w -g0\n',
  // Old releases would also compile Mbed TLS's tests and sample programs, which takes longer than all the rest.
  'library-only-cmake':
    '#!/bin/sh\ncase $1 in --*) exec cmake "$@" ;; esac\nexec cmake "$@" -DENABLE_TESTING=OFF -DENABLE_PROGRAMS=OFF\n',
};

/** Build scripts split CC at spaces, so the wrappers go on the PATH and are named without their folder. */
function installWrappers(work: string): NodeJS.ProcessEnv {
  const folder = join(work, 'bin');
  mkdirSync(folder, { recursive: true });
  for (const [name, script] of Object.entries(wrappers))
    writeFileSync(join(folder, name), script, { mode: 0o755 });
  return { CC: 'quiet-cc', CMAKE: 'library-only-cmake', PATH: `${folder}${delimiter}${process.env['PATH']}` };
}

function buildEnvironment(work: string): NodeJS.ProcessEnv {
  const ignored = Object.keys(process.env).filter((name) => ignoredVariables.test(name));
  return {
    ...Object.fromEntries(ignored.map((name) => [name, undefined])),
    ...cargoSettings,
    CARGO_TARGET_DIR: join(work, 'target'),
  };
}

/** Builds a release once, with every provider that this machine has the libraries for. */
export async function buildService(release: ServiceRelease, options: PrepareOptions): Promise<BuiltService> {
  const name = `parsec-service ${release.version}`;
  const { progress, signal } = options;
  await requireTools(`Building ${name}`, ['cargo', 'cc']);
  const [rustc, cc, tss, libclang] = await Promise.all([
    askTool('rustc', ['-vV'], { cwd: '/' }),
    toolVersion('cc'),
    toolVersion('tss'),
    findLibclang(),
  ]);
  const providers: ProviderType[] = ['MbedCrypto', 'Pkcs11', ...(tss === undefined ? [] : ['Tpm' as const])];
  const features = [...providers.map((type) => providerFeatures[type]), ...release.authenticatorFeatures];
  const inputs = {
    features,
    lockUpdates: release.lockUpdates,
    cargoSettings,
    wrappers,
    rustc,
    cc,
    tss,
    libclang: libclang?.version,
    bindgenPatch: bindgenPatchFor(libclang?.version),
    tssPatches: tssPatchesFor(tss),
  };

  const entry = await cachedBuild({ name, inputs }, options, async (draft) => {
    await requireTools(`Building ${name}`, ['clang', 'cmake', 'make', 'protoc', 'python']);
    await withWorkFolder('services', options, async (work) => {
      const source = await fetchServiceSource(release, work, { progress, signal });
      const patches = [...bindgenPatchesFor(libclang?.version), ...(inputs.tssPatches ?? [])];
      await patchCrates(source, patches, { progress, signal });
      await runTool('cargo', ['build', '--locked', '--bin', 'parsec', '--features', features.join(',')], {
        doing: `Building ${name}`,
        remedy: `Run \`parsec-conformance doctor\`. If nothing is missing, delete ${work} and try again.`,
        cwd: source,
        env: { ...buildEnvironment(work), ...installWrappers(work), LIBCLANG_PATH: libclang?.path },
        progress,
        signal,
      });
      copyFileSync(join(work, 'target', 'debug', 'parsec'), join(draft, 'parsec'));
      rmSync(source, { recursive: true, force: true });
    });
  });
  return { bin: join(entry, 'parsec'), providers };
}
