import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { cli, repository, testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks } from '../../../test/helpers/needs.js';

describe.skipIf(lacks('go'))('the Go adapter', { timeout: coldBuildMs }, () => {
  it('passes the tests of its protocol loop', async () => {
    const cwd = join(repository, 'packages/adapter-go');
    const { stdout } = await execa({
      cwd,
      env: { GOPROXY: 'off', CGO_ENABLED: '0' },
    })`go test -v ./protocol/`;
    expect(stdout).toContain('--- PASS: TestServeEndsWhileACallHangs');
  });

  it('is unavailable by version without a module proxy, and never looks green', async () => {
    const env = { GOPROXY: 'off', GOMODCACHE: testFolder(), PARSEC_CONFORMANCE_CACHE: testFolder() };
    const run = await cli(['run', '--client', 'go@f0a77d2', '--json', '--out', testFolder()], { env });
    expect(run.exitCode).toBe(2);
    expect(JSON.parse(String(run.stdout))).toMatchObject({
      clients: [
        {
          state: 'unavailable',
          reason: expect.stringContaining('GOPROXY=off'),
          remedy: expect.stringContaining('--client go@./'),
        },
      ],
      results: [],
    });
  });
});
