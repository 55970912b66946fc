import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'smol-toml';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { prepareClient } from '@parsec-conformance/targets';
import { testFolder } from '../../../test/helpers/cli.js';
import { digestOf } from '../src/clients/file-tree.js';
import { rustProject } from '../src/clients/rust-project.js';
import { readDependencies } from '../src/containers/node-package.js';

function write(root: string, files: Record<string, string>) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return root;
}

const crate = (name: string, rest = '', version = '0.16.0') =>
  `[package]\nname = "${name}"\nversion = "${version}"\n${rest}\n`;
const readsEndpoint = 'const NAME: &str = "PARSEC_SERVICE_ENDPOINT";';

function workspace() {
  const root = testFolder();
  return write(root, {
    'repo/Cargo.toml':
      '[workspace]\nmembers = ["client"]\n[workspace.package]\nversion = "0.15.2"\n' +
      '[workspace.dependencies]\ninherited = { path = "inherited" }\n[patch.crates-io]\npatched = { path = "../patched" }',
    'repo/Cargo.lock': '# pinned',
    'repo/unrelated/notes.txt': '',
    'repo/client/Cargo.toml':
      '[package]\nname = "parsec-client"\nversion.workspace = true\n[dependencies]\ninherited.workspace = true\n' +
      `[target.'cfg(unix)'.dependencies]\nabsolute = { path = "${root}/absolute" }`,
    'repo/client/src/lib.rs': readsEndpoint,
    'repo/inherited/Cargo.toml': crate('inherited', '[build-dependencies]\ndeep = { path = "../../deep" }'),
    'absolute/Cargo.toml': crate('absolute'),
    'patched/Cargo.toml': crate('patched'),
    'deep/Cargo.toml': crate('deep'),
  });
}

const digest = (folder: string) => digestOf(rustProject({ folder }).files);

describe('a Rust source folder', () => {
  it('is built with the version, patches and lock file of its workspace', () => {
    const { version, files } = rustProject({ folder: join(workspace(), 'repo/client') });
    const manifest = (path: string) => parse(String(files.get(`${path}/Cargo.toml`)?.content));
    expect(version).toBe('0.15.2');
    expect(manifest('adapter')).toMatchObject({
      package: { version: '0.15.2' },
      dependencies: { 'parsec-client': { path: '../client/repo/client' } },
      patch: { 'crates-io': { patched: { path: '../client/patched' } } },
    });
    expect(manifest('client/repo/client')).toHaveProperty(
      ['target', 'cfg(unix)', 'dependencies', 'absolute', 'path'],
      '../../absolute',
    );
    expect(String(files.get('adapter/Cargo.lock')?.content)).toBe('# pinned');
  });

  it.each([
    ['repo/client/src/core/new.rs', true],
    ['repo/client/src/target/mod.rs', true],
    ['repo/Cargo.lock', true],
    ['repo/inherited/src/lib.rs', true],
    ['absolute/src/lib.rs', true],
    ['patched/src/lib.rs', true],
    ['deep/build.rs', true],
    ['repo/unrelated/notes.txt', false],
    ['repo/client/target/debug/libparsec_client.rlib', false],
    ['repo/client/.git/index', false],
  ])('when %s changes, is built again: %s', (path, expected) => {
    const root = workspace();
    const before = digest(join(root, 'repo/client'));
    write(root, { [path]: 'changed' });
    expect(digest(join(root, 'repo/client')) !== before).toBe(expected);
  });

  it.each([
    'repo/client/.cargo/config.toml',
    'repo/client/.cargo/config',
    'repo/.cargo/config.toml',
    'home/config.toml',
    'repo/.cargo/more.toml',
  ])('is built again when the Cargo settings in %s change', (path) => {
    const root = write(workspace(), {
      'repo/.cargo/config.toml': 'include = [{ path = "more.toml", optional = true }]',
    });
    vi.stubEnv('CARGO_HOME', join(root, 'home'));
    onTestFinished(() => void vi.unstubAllEnvs());
    const digests = ['1', '2'].map((value) =>
      digest(join(write(root, { [path]: `[env]\nA = "${value}"` }), 'repo/client')),
    );
    expect(digests[0]).not.toBe(digests[1]);
  });

  it('is built with the Cargo settings that affect its code, the nearest winning', () => {
    const root = write(workspace(), {
      'repo/.cargo/config.toml':
        '[build]\nrustflags = ["--cfg", "outer"]\ntarget = "thumbv7em-none-eabi"\n[env]\nA = "outer"\nB = { value = "client/data", relative = true }\n' +
        '[patch.crates-io]\nlocal = { path = "../local" }\n[registries.own]\nindex = "sparse+https://example.com/"\ntoken = "secret"',
      'repo/client/.cargo/config.toml':
        '\ufeff[build]\r\nrustflags = ["--cfg", "inner"]\r\n[env]\r\nA = "inner"',
      'local/Cargo.toml': crate('local'),
    });
    const { files } = rustProject({ folder: join(root, 'repo/client') });
    const toml = (path: string) => parse(String(files.get(path)?.content));
    expect(toml('.cargo/config.toml')).toEqual({
      build: { rustflags: ['--cfg', 'outer', '--cfg', 'inner', '--cap-lints', 'allow'] },
      env: { A: 'inner', B: { value: 'client/repo/client/data', relative: true } },
      registries: { own: { index: 'sparse+https://example.com/' } },
      profile: {},
      target: {},
    });
    expect(toml('adapter/Cargo.toml').patch).toEqual({
      'crates-io': { patched: { path: '../client/patched' }, local: { path: '../client/local' } },
    });
    expect(files.has('client/local/Cargo.toml')).toBe(true);
  });

  it('shares a build with a copy elsewhere, whatever reports and link loops that holds', () => {
    const files = { 'Cargo.toml': crate('parsec-client'), 'src/lib.rs': readsEndpoint };
    const copy = write(testFolder(), { ...files, 'out/results.json': '', 'out/junit.xml': '' });
    write(copy, { 'Cargo.toml': `\ufeff${files['Cargo.toml'].replaceAll('\n', '\r\n')}` });
    symlinkSync('..', join(copy, 'src/loop'));
    symlinkSync('nowhere', join(copy, 'src/dangling'));
    expect(digest(copy)).toBe(digest(write(testFolder(), files)));
  });
});

describe('a client that cannot be tested is unavailable', () => {
  const goModule = 'module github.com/parallaxsecond/parsec-client-go\n';
  it.each([
    ['rust', {}, /Cargo\.toml: it does not exist/],
    ['rust', { 'Cargo.toml': '[package' }, /Cargo\.toml: Invalid TOML/],
    ['rust', { 'Cargo.toml': '[workspace]' }, /declares no package/],
    [
      'rust',
      { 'Cargo.toml': crate('parsec-client', '', '0.11.0'), 'src/lib.rs': readsEndpoint },
      /0\.11\.0 ignores/,
    ],
    [
      'rust',
      { 'Cargo.toml': crate('parsec-client'), 'README.md': readsEndpoint },
      /ignores PARSEC_SERVICE_ENDPOINT/,
    ],
    ['rust', { 'Cargo.toml': crate('c'), '.cargo/config.toml': '[env' }, /config\.toml: Invalid TOML/],
    ['rust', { 'Cargo.toml': crate('c'), '.cargo/config.toml': 'paths = ["x"]' }, /`paths` overrides/],
    ['go', {}, /go\.mod: it does not exist/],
    ['go', { 'go.mod': 'module example.com/other' }, /another module/],
    ['go', { 'go.mod': goModule, 'a_test.go': readsEndpoint }, /ignores PARSEC_SERVICE_ENDPOINT/],
    ['node', {}, /package\.json: it does not exist/],
    ['node', { 'package.json': '{' }, /package\.json is not JSON/],
  ])('%s with %j', async (language, files, message) => {
    await expect(prepareClient(`${language}@${write(testFolder(), files)}`)).rejects.toMatchObject({
      name: 'UnavailableError',
      message: expect.stringMatching(message),
    });
  });

  it('and a Rust checkout that is too old is told so', async () => {
    const folder = write(testFolder(), { 'Cargo.toml': crate('parsec-client', '', '0.11.0') });
    await expect(prepareClient(`rust@${folder}`)).rejects.toMatchObject({
      remedy: expect.stringContaining('too old'),
    });
  });

  it('a release that would call the system socket', async () => {
    await expect(prepareClient('rust@0.11.0')).rejects.toThrow(/ignores PARSEC_SERVICE_ENDPOINT/);
  });
});

it("copies a Node package's dependencies so that each still finds its own version", () => {
  const manifest = (version: string, ...names: string[]) =>
    JSON.stringify({ version, dependencies: Object.fromEntries(names.map((name) => [name, '*'])) });
  const root = write(testFolder(), {
    'client/package.json': manifest('1', 'a', 'buffer'),
    'node_modules/unused/package.json': manifest('1'),
    'node_modules/buffer/package.json': manifest('1', 'a'),
    'node_modules/a/package.json': manifest('1', 'buffer'),
    'node_modules/a/node_modules/buffer/package.json': manifest('2'),
  });
  const versions = [...readDependencies(join(root, 'client'))].map(([path, { content }]) => [
    path,
    JSON.parse(String(content)).version,
  ]);
  expect(Object.fromEntries(versions)).toEqual({
    'node_modules/a/package.json': '1',
    'node_modules/buffer/package.json': '1',
    'node_modules/a/node_modules/buffer/package.json': '2',
  });
});
