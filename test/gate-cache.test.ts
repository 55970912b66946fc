// The gate action's cache steps, with the real Cargo on a tiny project. scripts/bench/gate-cache.js has the real client.
import { mkdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseEnv } from 'node:util';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { testFolder } from './helpers/cli.js';
import { actionStep, job } from './helpers/github.js';
import { coldBuildMs, lacks } from './helpers/needs.js';

const manifest = (name, dependencies = '') =>
  `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "2021"\n[dependencies]\n${dependencies}\n`;

/** Its files are older than any build, as they seem to a machine whose clock is behind. */
async function build(target: string, answer: string, dependencies: string) {
  const files = {
    'adapter/Cargo.toml': manifest('parsec-adapter', 'client = { path = "../client" }'),
    'adapter/src/main.rs': 'fn main() { print!("{}", client::ANSWER) }',
    'client/Cargo.toml': manifest('client', dependencies),
    'client/src/lib.rs': `pub const ANSWER: u8 = ${answer};`,
  };
  const project = join(target, '../project');
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(project, name)), { recursive: true });
    writeFileSync(join(project, name), text);
    utimesSync(join(project, name), 1e9, 1e9);
  }
  const options = { cwd: join(project, 'adapter'), reject: false };
  const { stdout, stderr } = await execa(options)`cargo run --color never --target-dir ${target}`;
  return { stdout, compiled: [...stderr.matchAll(/Compiling (\S+)/g)].map(([, name]) => name) };
}

it.skipIf(lacks('cargo', 'cc'))(
  'keeps the dependencies and never the client, under a key that changes only with them',
  { timeout: coldBuildMs },
  async () => {
    const [{ run }, cache] = [job(), testFolder()];
    async function outputsOf(id, inputs) {
      const { step, withInputs } = actionStep('gate', id);
      const { exitCode, log, output } = await run(step, {
        ...withInputs(inputs),
        PARSEC_CONFORMANCE_CACHE: cache,
      });
      expect(exitCode, log).toBe(0);
      return parseEnv(output);
    }
    const place = await outputsOf('cache-place', { client: 'rust@./' });
    expect(place).toMatchObject({ path: join(cache, 'work/rust-adapters/target'), restore: 'true' });
    const keyToSave = async () => (await outputsOf('cache-key', place)).key;

    expect(await build(place.path, '1', 'itoa = "1"')).toMatchObject({
      stdout: '1',
      compiled: { 0: 'itoa' },
    });
    const key = await keyToSave();
    expect(key).toMatch(new RegExp(`^${place.prefix}\\w+$`));
    expect(await outputsOf('cache-place', { client: 'rust@./' })).toEqual({ ...place, restore: undefined });

    rmSync(join(place.path, '../project'), { recursive: true });
    expect(await build(place.path, '2', 'itoa = "1"')).toEqual({
      stdout: '2',
      compiled: ['client', 'parsec-adapter'],
    });
    expect(await keyToSave()).toBe(key);

    await build(place.path, 'typo', 'itoa = "1"');
    expect(await keyToSave()).toBeUndefined();

    await build(place.path, '3', 'itoa = "1"\ncfg-if = "1"');
    expect([key, undefined]).not.toContain(await keyToSave());
  },
);
