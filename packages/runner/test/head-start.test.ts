import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { editedClient } from './edited-client.js';

const clientThatFirstRuns = (code: string) => editedClient(['index.js', /^/, code]);

function runWith(client: string, pattern: string) {
  const folder = testFolder();
  const temporary = join(folder, 'tmp');
  mkdirSync(temporary);
  const args = ['run', '--client', client, '--case', pattern, '--out', join(folder, 'out')];
  return { temporary, finished: cli(args, { env: { TMPDIR: temporary } }) };
}

it('the adapter that starts while the runner loads is the one that runs the cases', async () => {
  const log = join(testFolder(), 'starts');
  const client = clientThatFirstRuns(
    `(await import('node:fs')).appendFileSync(${JSON.stringify(log)}, 'x');`,
  );
  expect((await runWith(client, 'discovery/ping').finished).exitCode).toBe(0);
  expect(readFileSync(log, 'utf8')).toBe('x');
});

it('it is stopped if the cases cannot be loaded, even when it would never greet', async () => {
  const { temporary, finished } = runWith(clientThatFirstRuns('for (;;);'), 'no/such/case');
  const { exitCode, stderr } = await finished;
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('selects no case')]);
  expect(readdirSync(temporary)).toEqual([]);
});

it('an adapter that dies before the runner has loaded is reported with its output', async () => {
  const client = clientThatFirstRuns("console.error('last words'); process.exit(3);");
  const { exitCode, stdout, stderr } = await runWith(client, 'discovery/ping').finished;
  expect([exitCode, stdout + stderr]).toEqual([2, expect.stringMatching(/exit code 3[^]*last words/)]);
});
