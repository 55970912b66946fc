import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { loadDefaultClients } from '@parsec-conformance/cases';
import { serviceVersions } from '@parsec-conformance/targets';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cli, testFolder } from './helpers/cli.js';
import { lacks } from './helpers/needs.js';

const listed = loadDefaultClients();
const listedOf = (language) =>
  listed.filter((id) => id.startsWith(`${language}@`)).map((id) => id.split('@')[1]);
const listedCommit = `v0.0.0-20221025095442-${listedOf('go')[0].padEnd(12, '0')}`;
const goModule = '/go/github.com/parallaxsecond/parsec-client-go';

function crateFile(folder, name, version) {
  const root = `${name}-${version}`;
  mkdirSync(join(folder, root, 'src'), { recursive: true });
  writeFileSync(join(folder, root, 'Cargo.toml'), `[package]\nname = "${name}"\nversion = "${version}"\n`);
  writeFileSync(join(folder, root, 'src/lib.rs'), '');
  return execFileSync('tar', ['-czf', '-', root], { cwd: folder });
}

/** Serves a crate index and a Go proxy on loopback, and returns the environment that points the toolchains at them. */
async function registries(crates, goVersion) {
  const home = testFolder();
  const files = new Map();
  const server = createServer(({ url }, response) =>
    response.writeHead(files.has(url) ? 200 : 404).end(files.get(url)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;

  files.set('/index/config.json', JSON.stringify({ dl: `${origin}/crates` }));
  for (const [name, releases] of Object.entries(crates)) {
    const lines = releases.map((release) => {
      const entry = typeof release === 'string' ? { vers: release } : release;
      const file = crateFile(home, name, entry.vers);
      files.set(`/crates/${name}/${entry.vers}/download`, file);
      const cksum = createHash('sha256').update(file).digest('hex');
      return JSON.stringify({ name, deps: [], features: {}, cksum, yanked: false, ...entry });
    });
    files.set(`/index/pa/rs/${name}`, lines.join('\n'));
  }
  writeFileSync(
    join(home, 'config.toml'),
    `source.crates-io.replace-with = "loopback"\nsource.loopback.registry = "sparse+${origin}/index/"\n`,
  );
  if (goVersion) {
    const info = JSON.stringify({ Version: goVersion, Time: '2022-10-25T09:54:42Z' });
    files
      .set(`${goModule}/@v/list`, '')
      .set(`${goModule}/@latest`, info)
      .set(`${goModule}/@v/${goVersion}.info`, info);
    files.set(`${goModule}/@v/${goVersion}.mod`, `module ${goModule.slice(4)}\n`);
  }
  // Nothing else is inherited, so that no proxy or mirror of the machine can take part.
  const { PATH, HOME, RUSTUP_HOME } = process.env;
  const go = { GOENV: 'off', GOPROXY: `${origin}/go`, GOSUMDB: 'off', GOMODCACHE: join(home, 'go') };
  return { extendEnv: false, env: { PATH, HOME, RUSTUP_HOME, CARGO_HOME: home, ...go } };
}

it('versions prints the listed matrix for GitHub, with no toolchain', async () => {
  const { stdout } = await cli(['versions', '--github-output'], { env: { PATH: '' } });
  const outputs = Object.fromEntries(stdout.split('\n').map((line) => line.split('=')));
  expect([JSON.parse(outputs.clients), JSON.parse(outputs.services)]).toEqual([listed, serviceVersions]);
  expect(outputs.newestService).toBe(serviceVersions.at(-1));
});

describe.skipIf(lacks('cargo', 'go'))('versions --published, through the real cargo and go', () => {
  const published = async (...content) => {
    const result = await cli(['versions', '--published', '--json'], await registries(...content));
    return { ...result, found: JSON.parse(result.stdout) };
  };
  const asListed = {
    'parsec-client': ['0.1.0', ...listedOf('rust')],
    'parsec-service': serviceVersions.slice(-1),
  };

  it('finds nothing when the list is current', async () => {
    const { exitCode, found } = await published(asListed, listedCommit);
    expect(found).toMatchObject({ clients: listed, newClients: [], newServices: [], unchecked: [] });
    expect(exitCode).toBe(0);
  });

  it('adds a new release, a patch of an old series and a new commit, but nothing yanked', async () => {
    const patch = listedOf('rust')[0].replace(/\d+$/, '9');
    const needsNewRust = { vers: '7.0.0', rust_version: '1.999' };
    const releases = [...listedOf('rust'), patch, needsNewRust, { vers: '8.0.0', yanked: true }];
    const commit = 'v0.0.0-20221025095442-abcdef123456';
    const { exitCode, found, stderr } = await published(
      { 'parsec-client': releases, 'parsec-service': ['9.0.0'] },
      commit,
    );
    const newClients = [`rust@${patch}`, 'rust@7.0.0', `go@${commit}`];
    expect(found).toMatchObject({
      clients: [...listed, ...newClients],
      newClients,
      services: serviceVersions,
    });
    expect([exitCode, stderr]).toEqual([0, expect.stringContaining('Service 9.0.0 is published')]);
  });

  it('exits 2 when a registry refuses, and still prints what it knows', async () => {
    const { exitCode, found } = await published(asListed, undefined);
    expect(found).toMatchObject({ clients: listed, unchecked: [{ name: goModule.slice(4) }] });
    expect(exitCode).toBe(2);
  });
});
