import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import type { Results } from '@parsec-conformance/results';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks } from '../../../test/helpers/needs.js';
import { writeTree } from '../src/clients/file-tree.js';
import { rustProject } from '../src/clients/rust-project.js';

async function copyOfPublishedCrate() {
  const root = testFolder();
  writeTree(join(root, 'project'), rustProject({ version: '0.16.0' }).files);
  const { stdout } = await execa({ cwd: join(root, 'project/adapter') })`cargo metadata --format-version 1`;
  const crate = JSON.parse(stdout).packages.find(({ name }: { name: string }) => name === 'parsec-client');
  cpSync(dirname(crate.manifest_path), join(root, 'my client'), { recursive: true });
  return join(root, 'my client');
}

/** Keeps the file's time stamps, so that only its content can tell a build that it has changed. */
function plant(folder: string, original: string, planted: string) {
  const file = join(folder, 'src/core/basic_client.rs');
  const { atime, mtime } = statSync(file);
  const source = readFileSync(file, 'utf8');
  expect(source).toContain(original);
  writeFileSync(file, source.replace(original, planted));
  utimesSync(file, atime, mtime);
}

async function gate(folder: string) {
  const args = ['gate', '--client', 'rust@./', '--json', '--out', testFolder()];
  const { exitCode, stdout } = await cli(args, { cwd: folder });
  const { clients, results } = JSON.parse(String(stdout)) as Results;
  const failures = results.filter(({ verdict }) => verdict === 'fail');
  return { exitCode, client: clients[0], failures, unlisted: failures.filter((one) => !one.knownFailure) };
}

describe.skipIf(lacks('cargo', 'cc'))('the gate, on the crate 0.16.0', { timeout: coldBuildMs }, () => {
  it('passes it unchanged, fails it with bugs planted, and leaves its folder alone', async () => {
    const folder = await copyOfPublishedCrate();
    const listing = () => readdirSync(folder, { recursive: true }).sort();
    mkdirSync(join(folder, '.cargo'), { recursive: true });
    writeFileSync(join(folder, '.cargo/config.toml'), '');
    const before = listing();

    const unchanged = await gate(folder);
    expect(unchanged).toMatchObject({ exitCode: 0, client: { version: '0.16.0' }, unlisted: [] });
    expect(unchanged.failures.map((one) => one.case)).toContain('headers/size/longer-by-4');

    plant(folder, 'client: client.to_string(),', 'client: format!("{}!", client),');
    // Only the folder's Cargo settings give the panic its text.
    plant(folder, 'Ok(res.clients)', 'panic!(env!("PLANTED"))');
    const config = '[env]\nPLANTED = "planted"';
    writeFileSync(join(folder, '.cargo/config.toml'), config);
    const planted = await gate(folder);
    expect(planted.exitCode).toBe(1);
    const wrongField = /^(call 1: )?body\.client: expected .*, got /;
    const panic = /got a panic: planted$/;
    const messages = planted.unlisted.map(({ message = '' }) => message);
    expect(messages).toContainEqual(expect.stringMatching(wrongField));
    expect(messages).toContainEqual(expect.stringMatching(panic));
    expect(messages.filter((message) => !wrongField.test(message) && !panic.test(message))).toEqual([]);

    expect(listing()).toEqual(before);
  });

  it("exits 2 with the compiler's words when it does not compile", async () => {
    const folder = await copyOfPublishedCrate();
    plant(folder, 'Ok(res.clients)', 'no_such_function()');
    expect(await gate(folder)).toMatchObject({
      exitCode: 2,
      client: { state: 'unavailable', reason: expect.stringContaining('no_such_function') },
    });
  });
});
