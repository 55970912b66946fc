import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli, repository } from '../../../test/helpers/cli.js';

const dist = join(repository, 'packages/cli/dist');
const { bytecodePath, compileChunk } = createRequire(import.meta.url)(join(dist, 'code-cache.cjs'));

it('the build makes bytecode that V8 accepts, for every chunk', () => {
  const chunks = readdirSync(dist).filter((name) => name.endsWith('.cjs'));
  expect(chunks).toContain('main.cjs');
  const isRejected = (chunk: string) =>
    compileChunk(chunk, readFileSync(bytecodePath(chunk))).cachedDataRejected;
  expect(chunks.filter(isRejected)).toEqual([]);
});

it('a command gives the same output when V8 rejects the bytecode', async () => {
  const args = ['list', '--case', 'discovery/ping'];
  const [usual, rejected] = await Promise.all([
    cli(args),
    cli(args, { env: { NODE_OPTIONS: '--max-old-space-size=500' } }),
  ]);
  expect(usual.stdout).toContain('discovery/ping');
  expect([rejected.exitCode, rejected.stdout]).toEqual([0, usual.stdout]);
});
