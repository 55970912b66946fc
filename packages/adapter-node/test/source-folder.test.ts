import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { cli, repository, testFolder } from '../../../test/helpers/cli.js';

const runOn = (folder: string) =>
  cli(['run', '--client', `node@${folder}`, '--case', 'secrets/random', '--out', testFolder()], {
    all: true,
  });

it('runs the packed client, and catches a bug planted in it', async () => {
  const scratch = testFolder();
  // The build is there already, and other tests are reading it.
  const pack = ['pack', './packages/client', '--ignore-scripts', '--silent', '--pack-destination', scratch];
  const { stdout: tarball } = await execa('npm', pack, { cwd: repository });
  await execa('tar', ['-xzf', tarball], { cwd: scratch });
  symlinkSync(join(repository, 'node_modules'), join(scratch, 'node_modules'));
  const folder = join(scratch, 'package');
  expect((await runOn(folder)).exitCode).toBe(0);

  const codes = join(folder, 'dist/codes.js');
  writeFileSync(
    codes,
    readFileSync(codes, 'utf8').replace('"PsaGenerateRandom"] = 13', '"PsaGenerateRandom"] = 113'),
  );
  const { exitCode, all } = await runOn(folder);
  expect(all).toContain('opcode');
  expect(exitCode).toBe(1);
});

it.each([
  ['is not built', {}, /Build the package/],
  ['lacks a dependency', { 'index.js': 'import "absent";' }, /Install the package's dependencies/],
  ['has another API', { 'index.js': 'export const other = 1;' }, /does not export ParsecClient/],
])('says what to do about a folder that %s', async (_, files, advice) => {
  const folder = testFolder();
  writeFileSync(join(folder, 'package.json'), '{ "type": "module", "version": "1.0.0" }');
  for (const [name, text] of Object.entries<string>(files)) writeFileSync(join(folder, name), text);
  const { exitCode, all } = await runOn(folder);
  expect(all).toMatch(advice);
  expect(exitCode).toBe(2);
});
