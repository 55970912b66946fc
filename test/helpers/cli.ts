import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa, type Options } from 'execa';
import { onTestFinished } from 'vitest';

export const repository = fileURLToPath(new URL('../..', import.meta.url));
export const cliPath = join(repository, 'packages/cli/bin/parsec-conformance.cjs');
export const mockPath = join(repository, 'packages/cli/bin/parsec-mock.cjs');

/** Runs the built command line. It does not throw on a non-zero exit. */
export function cli(args: string[], options: Options = {}) {
  return execa(process.execPath, [cliPath, ...args], { reject: false, stdin: 'ignore', ...options });
}

/** A folder that is removed when the current test ends. */
export function testFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pc-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a shell script as a user would who has both commands installed. */
export function shell(script: string, cwd: string) {
  const bin = testFolder();
  symlinkSync(cliPath, join(bin, 'parsec-conformance'));
  symlinkSync(mockPath, join(bin, 'parsec-mock'));
  const env = { PATH: `${bin}:${process.env.PATH}`, CHECKOUT: repository.replace(/\/$/, '') };
  return execa('bash', ['-e', '-o', 'pipefail', '-c', script], { cwd, env, reject: false, stdin: 'ignore' });
}
