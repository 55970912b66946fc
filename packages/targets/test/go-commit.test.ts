// A file:// proxy stands in for the real one. It holds a module of our own under the client's name.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { prepareClient } from '@parsec-conformance/targets';
import { describe, expect, it, vi } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks } from '../../../test/helpers/needs.js';
import { buildGoAdapter } from '../src/clients/go-build.js';
import { goClientModule } from '../src/clients/go-project.js';
import { vendorModules } from '../src/containers/vendor.js';
import { folderOf, moduleZip, treeOf, useGoProxy } from './go-proxy.js';

const commits = {
  '0dd0123456ab': 'const Answer = "before the variable"',
  abc123456789: 'const Answer, endpoint = "first", "PARSEC_SERVICE_ENDPOINT"',
  def123456789: 'const Answer, endpoint = "second", "PARSEC_SERVICE_ENDPOINT"',
};

async function useFileProxy() {
  const manifest = `module ${goClientModule}\n\ngo 1.19\n`;
  const served = { list: '' };
  for (const [index, [commit, code]] of Object.entries(commits).entries()) {
    const version = `v0.0.0-202${index}0101000000-${commit}`;
    const files = { 'go.mod': manifest, 'parsec/a.go': `package parsec\n\n${code}\n` };
    const info = JSON.stringify({ Version: version, Time: `202${index}-01-01T00:00:00Z` });
    Object.assign(served, {
      [`${commit.slice(0, 7)}.info`]: info,
      [`${version}.info`]: info,
      [`${version}.mod`]: manifest,
      [`${version}.zip`]: await moduleZip(`${goClientModule}@${version}`, files),
    });
  }
  const files = Object.entries(served).map(([name, content]) => [`${goClientModule}/@v/${name}`, content]);
  useGoProxy(pathToFileURL(folderOf(Object.fromEntries(files))).href);
}

const program = {
  'adapter/go.mod': 'module example.com/adapter\n\ngo 1.19\n',
  'adapter/main.go': `package main
    import "${goClientModule}/parsec"
    var clientVersion string
    func main() { print(clientVersion, " ", parsec.Answer) }`,
};

async function outputAt(version: string) {
  const bin = await buildGoAdapter({ name: `module ${version}`, version, files: treeOf(program) }, {});
  return (await execa(bin)).stderr;
}

describe.skipIf(lacks('go'))('a commit of the Go client', { timeout: coldBuildMs }, () => {
  it('is what gets built, whichever is newest, and is then not fetched again', async () => {
    await useFileProxy();
    expect([await outputAt('def1234'), await outputAt('abc1234')]).toEqual([
      'def1234 second',
      'abc1234 first',
    ]);
    vi.stubEnv('GOPROXY', 'off').stubEnv('GOMODCACHE', testFolder());
    expect(await outputAt('abc1234')).toBe('abc1234 first');
  });

  it('is vendored for an image that is built with no network', async () => {
    await useFileProxy();
    const cwd = join(folderOf(program), 'adapter');
    await vendorModules(cwd, 'abc1234', {});
    expect(existsSync(join(cwd, 'vendor', goClientModule, 'parsec/a.go'))).toBe(true);
    const env = { GOPROXY: 'off', GOMODCACHE: testFolder(), CGO_ENABLED: '0' };
    expect((await execa({ cwd, env })`go run -mod=vendor .`).stderr).toBe(' first');
  });

  it.each([
    ['that the proxy lacks', 'go@1234567', /Fetching parsec-client-go 1234567 failed/, /Check the version/],
    ['that would ignore the mock', 'go@0dd0123', /PARSEC_SERVICE_ENDPOINT/, /too old/],
  ])('%s is unavailable', async (_, id, message, remedy) => {
    await useFileProxy();
    await expect(prepareClient(id)).rejects.toMatchObject({
      name: 'UnavailableError',
      message: expect.stringMatching(message),
      remedy: expect.stringMatching(remedy),
    });
  });
});
