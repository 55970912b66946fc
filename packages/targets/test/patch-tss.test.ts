import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks } from '../../../test/helpers/needs.js';
import { patchCrates } from '../src/services/patch-crates.js';
import { tssPatchesFor } from '../src/services/patch-tss.js';
import { unpackCrate } from '../src/services/unpack-crate.js';

it('only TSS 4 and later get patches', () => {
  const versions = [undefined, 'unknown', '3.2.1', '4.0.1', '10.0.0'];
  expect(versions.filter((version) => tssPatchesFor(version))).toEqual(['4.0.1', '10.0.0']);
});

it.skipIf(lacks('cargo', 'cc'))(
  "the build script of service 1.1.0's bindings accepts TSS 4 once it is patched",
  { timeout: coldBuildMs },
  async () => {
    const cwd = join(testFolder(), 'service');
    mkdirSync(join(cwd, 'src'), { recursive: true });
    writeFileSync(join(cwd, 'src/lib.rs'), '');
    writeFileSync(
      join(cwd, 'Cargo.toml'),
      '[package]\nname = "service"\nversion = "1.0.0"\n[dependencies]\ntss-esapi = "=7.1.0"\n',
    );
    await execa({ cwd })`cargo generate-lockfile`;
    async function runBuildScript(crate: string) {
      await execa({ cwd })`rustc ${join(crate, 'build.rs')}`;
      return execa({ cwd, env: { DEP_TSS2_ESYS_VERSION: '4.0.1' }, reject: false })`./build`;
    }

    const original = await runBuildScript(await unpackCrate('tss-esapi', '7.1.0', {}));
    expect(original.stderr).toContain('Unsupported TSS version: 4');
    await patchCrates(cwd, tssPatchesFor('4.0.1'), {});
    expect(readFileSync(join(cwd, 'Cargo.lock'), 'utf8')).toContain(
      '"tss-esapi"\nversion = "7.1.0"\ndependencies',
    );
    expect((await runBuildScript('../tss-esapi-7-1-0')).stdout).toContain('tpm2_tss_version="3"');
  },
);
