import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, cpSync, lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { execa } from 'execa';
import { decodeMessage, encodeRequest } from '@parsec-conformance/codec';
import { makeScratchFolder } from '@parsec-conformance/support';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { repository } from './helpers/cli.js';
import { blocksOf } from './helpers/manual.js';
import { coldBuildMs, lacks, skipsLiveTests } from './helpers/needs.js';

// What npm sets for its scripts would lead a nested npm back to this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)|^NX_/.test(name)),
);
const inFolder = (cwd: string) => execa({ cwd, env, extendEnv: false, stdin: 'ignore' });

function digestOf(folder: string) {
  const hash = createHash('sha256');
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()) {
    const path = join(folder, name);
    hash.update(name).update(lstatSync(path).isFile() ? readFileSync(path) : '');
  }
  return hash.digest('hex');
}

async function install(folder: string, source: string) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  await inFolder(folder)`npm install --prefer-offline --no-audit --no-fund ${source}`;
}

/** Type-checks a program strictly, the package's own declarations included, then runs it. */
async function compileAndRun(folder: string, program: string) {
  writeFileSync(join(folder, 'program.ts'), program);
  const tsc = join(repository, 'node_modules/.bin/tsc');
  const types = join(repository, 'node_modules/@types');
  await inFolder(
    folder,
  )`${tsc} --strict --module nodenext --target es2023 --typeRoots ${types} --types node program.ts`;
  return (await inFolder(folder)`node program.js`).stdout;
}

const typedProgram = `
import { ParsecClient } from 'parsec-conformance/client';
import { opcodeOf } from 'parsec-conformance/codec';
import * as kim from 'parsec-conformance/kim';
import * as mock from 'parsec-conformance/mock';

// @ts-expect-error The types are real ones.
const wrong: string = opcodeOf('Ping');
console.log(wrong, typeof ParsecClient, typeof mock.startMock, typeof kim.inspectStore);
`;

describe.skipIf(skipsLiveTests() || lacks('git', 'cargo'))(
  'installed in an empty folder',
  { timeout: coldBuildMs },
  () => {
    const scratch = makeScratchFolder();
    const at = (name: string) => join(scratch.path, name);
    beforeAll(() => chmodSync(scratch.path, 0o755));
    afterAll(() => scratch.remove());

    async function pack(folder: string) {
      const { stdout } = await inFolder(folder)`npm pack --ignore-scripts --pack-destination ${scratch.path}`;
      return at(stdout.split('\n').at(-1));
    }

    /** A repository of the files as they are now, committed or not. */
    async function publishToGit() {
      const { stdout } = await inFolder(
        repository,
      )`git ls-files -z --cached --others --exclude-standard --deduplicate`;
      for (const name of stdout.split('\0').filter(Boolean))
        cpSync(join(repository, name), join(at('origin'), name));
      const git = inFolder(at('origin'));
      await git`git init --quiet`;
      await git`git add --all`;
      await git`git -c user.name=test -c user.email=test@example.org commit --quiet --message=All`;
      return `git+file://${at('origin')}`;
    }

    describe.each([
      ['tarball', () => pack(repository)],
      ['git URL', publishToGit],
    ])('from a %s', (kind, source) => {
      const folder = at(`from a ${kind}`);
      const installed = join(folder, 'node_modules/parsec-conformance');
      const run = inFolder(folder)({ preferLocal: true });
      let digest: string;

      beforeAll(async () => {
        await install(folder, await source());
        digest = digestOf(installed);
      }, coldBuildMs);

      it('runs the Node and Rust columns', async () => {
        const { stdout } = await run`parsec-conformance run --client node --client rust@0.16.0 --json`;
        const { clients, cases, results } = JSON.parse(stdout);
        expect(clients.map(({ state }) => state)).toEqual(['ran', 'ran']);
        expect(cases.length).toBeGreaterThan(600);
        expect(results).toHaveLength(2 * cases.length);
        expect(readFileSync(join(folder, 'results/report.html'), 'utf8')).toContain('rust@0.16.0');
      });

      it('checks a key store', async () => {
        cpSync(join(installed, 'fixtures/key-stores/0.6.0/mbed-crypto-on-disk'), join(folder, 'device'), {
          recursive: true,
        });
        const { stdout, exitCode } = await run({
          reject: false,
        })`parsec-conformance kim check --config device/config.toml --from 0.6.0 --to 1.5.0 --json`;
        expect(exitCode).toBe(1);
        expect(JSON.parse(stdout).keys.length).toBeGreaterThan(0);
      });

      it('serves a mock', async () => {
        await run`parsec-mock generate --case discovery/ping --out tests`;
        const mock = run({
          reject: false,
        })`parsec-mock --test-folder tests --parsec-socket ${at('mock.sock')} --json`;
        onTestFinished(() => void mock.kill());
        await once(mock.stdout, 'data');
        const reply = await buffer(
          connect(at('mock.sock')).end(encodeRequest({ operation: 'Ping', provider: 0 })),
        );
        expect(decodeMessage(reply, 'response')).toMatchObject({ operation: 'Ping', header: { status: 0 } });
      });

      it('works for a user who is not root, and who cannot write to it', async () => {
        const home = at(`${kind} home`);
        mkdirSync(home);
        chmodSync(home, 0o777);
        const asUser =
          process.getuid() === 0 ? ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'] : [];
        const command = join(folder, 'node_modules/.bin/parsec-conformance');
        const { stdout } = await inFolder(
          home,
        )`${asUser} env HOME=${home} ${command} run --client node --case auth --json`;
        expect(new Set(JSON.parse(stdout).results.map(({ verdict }) => verdict))).toEqual(new Set(['pass']));
      });

      it('can be imported with types', async () => {
        expect(await compileAndRun(folder, typedProgram)).toBe('1 function function function');
        const [example] = blocksOf('docs/libraries.md', 'js');
        expect(example).toContain(`// ${await compileAndRun(folder, example)}\n`);
      });

      it('has what other columns and images are built from, and was never written to', async () => {
        const { stdout } = await inFolder(
          repository,
        )`git ls-files containers fixtures proto suites packages/adapter-go packages/adapter-rust`;
        const shipped = new Set(readdirSync(installed, { recursive: true }));
        expect(stdout.split('\n').filter((name) => !shipped.has(name))).toEqual([]);
        expect(digestOf(installed)).toBe(digest);
      });
    });

    it('the client stands alone', async () => {
      await install(at('client'), await pack(join(repository, 'packages/client')));
      const program = `
      import { ParsecClient } from 'parsec-node-client';
      await ParsecClient.connect({ endpoint: 'unix:${at('absent.sock')}' }).catch((error: Error) => console.log(error.name));
    `;
      expect(await compileAndRun(at('client'), program)).toBe('ConnectionError');
      expect(readdirSync(at('client/node_modules'))).not.toContain('parsec-conformance');
    });
  },
);
