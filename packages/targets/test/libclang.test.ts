import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, skipsLiveTests, skipsWithout } from '../../../test/helpers/needs.js';
import { prepareService } from '../src/index.js';
import { buildService } from '../src/services/build.js';
import { serviceRelease } from '../src/services/releases.js';
import { findLibclang } from '../src/tools/index.js';

afterEach(() => void vi.unstubAllEnvs());

function libraryFolder(file) {
  const folder = testFolder();
  writeFileSync(join(folder, file), '');
  writeFileSync(join(folder, 'libclang-cpp.so.99'), '');
  symlinkSync(file, join(folder, 'libclang.so'));
  return folder;
}

test.each([
  ['libclang-14.so.14.0.6', '14'],
  ['libclang-11.so.1', '11'],
  ['libclang.so.19.1.7', '19'],
])('LIBCLANG_PATH may name %s or its folder', async (file, version) => {
  const folder = libraryFolder(file);
  for (const path of [folder, join(folder, file)]) {
    vi.stubEnv('LIBCLANG_PATH', path);
    expect(await findLibclang()).toEqual({ path: expect.stringContaining(file), version });
  }
});

test("the PATH's clang chooses the library, whatever else is installed", async () => {
  const folder = libraryFolder('libclang-9.so.1');
  mkdirSync(join(folder, 'bin'));
  writeFileSync(join(folder, 'bin/clang'), `#!/bin/sh\necho ${folder}/clang/9\n`, { mode: 0o755 });
  vi.stubEnv('LIBCLANG_PATH', '').stubEnv('PATH', `${folder}/bin:${process.env.PATH}`);
  expect(await findLibclang()).toMatchObject({ version: '9' });
});

test('doctor shows the libclang that a build would use, or that there is none', async () => {
  const report = async (LIBCLANG_PATH) =>
    JSON.parse((await cli(['doctor', '--json'], { env: { LIBCLANG_PATH } })).stdout).tools.find(
      ({ id }) => id === 'clang',
    );
  expect(await report(libraryFolder('libclang-19.so.19'))).toMatchObject({
    state: 'installed',
    version: '19',
  });
  expect(await report(testFolder())).toMatchObject({ state: 'missing', install: 'unset LIBCLANG_PATH' });
});

const libclang19 = process.env.LIBCLANG_19_PATH ?? '/usr/lib/llvm-19/lib';

describe.skipIf(
  skipsLiveTests() || skipsWithout(existsSync(join(libclang19, 'libclang.so')), 'libclang-19-dev'),
)('with libclang 19', { timeout: coldBuildMs }, () => {
  test('0.8.1 builds, under a key that names it, and starts', async () => {
    vi.stubEnv('LIBCLANG_PATH', libclang19);
    const { bin } = await buildService(serviceRelease('0.8.1'), {});
    expect(JSON.parse(readFileSync(join(dirname(bin), 'entry.json'), 'utf8')).inputs.libclang).toBe('19');
    const running = await (await prepareService('0.8.1')).start();
    await running.stop();
    expect(await running.ended).toBe('exit code 0');
  });
});
