import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { cachedBuild } from '../../targets/src/cache/index.js';

function machineWith(programs: Record<string, string>) {
  const folder = testFolder();
  for (const [name, says] of Object.entries(programs)) {
    writeFileSync(join(folder, name), `#!/bin/sh\necho '${says}'\n`, { mode: 0o755 });
  }
  return { PATH: folder, PARSEC_CONFORMANCE_CACHE: join(folder, 'cache') };
}

test('tells installed, too old and missing tools apart, with the command for this system', async () => {
  const env = machineWith({
    dnf: '',
    cargo: 'cargo 1.70.0 (abc 2023-04-25)',
    go: 'go version go1.22.3 linux',
  });
  const { stdout, exitCode } = await cli(['doctor', '--json'], { env });
  const tool = (id: string) => JSON.parse(String(stdout)).tools.find((entry) => entry.id === id);
  expect(exitCode).toBe(0);
  expect(tool('go')).toMatchObject({ state: 'installed', version: '1.22.3' });
  expect(tool('cargo')).toMatchObject({ state: 'too-old', install: expect.stringContaining('rustup') });
  expect(tool('tss')).toMatchObject({
    state: 'missing',
    install: expect.stringContaining('dnf install tpm2-tss-devel'),
  });
  expect(existsSync(env.PARSEC_CONFORMANCE_CACHE)).toBe(false);
});

test('gathers the missing packages in one command, and --strict exits 1', async () => {
  const { stdout, exitCode } = await cli(['doctor', '--strict'], { env: machineWith({ 'apt-get': '' }) });
  expect(stdout).toMatch(/apt-get install .*cmake .*swtpm/);
  expect(exitCode).toBe(1);
});

test('lists what is cached, and where', async () => {
  const env = machineWith({});
  vi.stubEnv('PARSEC_CONFORMANCE_CACHE', env.PARSEC_CONFORMANCE_CACHE);
  onTestFinished(() => void vi.unstubAllEnvs());
  const build = (inputs) =>
    cachedBuild({ name: 'thing 1.0', inputs }, {}, async (draft) => {
      writeFileSync(join(draft, 'program'), Buffer.alloc(2_000_000));
    });
  await build({});
  const { stdout } = await cli(['doctor'], { env });
  expect(stdout).toContain(`1 build cached in ${env.PARSEC_CONFORMANCE_CACHE}\n  thing 1.0 (2 MB)`);
  await build({ edited: true });
  expect((await cli(['doctor'], { env })).stdout).toContain('\n  thing 1.0 (2 builds, 4 MB)\n\n');
});
