import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa, type Options } from 'execa';
import { onTestFinished } from 'vitest';

export const repository = fileURLToPath(new URL('../..', import.meta.url));
export const cliPath = join(repository, 'packages/cli/bin/parsec-conformance.js');
export const mockPath = join(repository, 'packages/cli/bin/parsec-mock.js');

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
