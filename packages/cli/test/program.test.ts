import { basename } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { repository } from '../../../test/helpers/cli.js';

const main = "require('./packages/cli/dist/main.cjs')";
const node = (script) => execa(process.execPath, ['-e', script], { cwd: repository, reject: false });

it('a command that never finishes does not exit 0', async () => {
  const { exitCode, stderr } = await node(`${main}.execute({ parseAsync: () => new Promise(() => {}) })`);
  expect(stderr).toContain('stopped before it had finished');
  expect(exitCode).toBe(2);
});

it('defining the commands loads none of their code', async () => {
  const { stdout } = await node(
    `${main}.conformanceProgram(); console.log(Object.keys(require.cache).join())`,
  );
  // The two chunks that every command shares: the bundler's helpers, and the reporting of errors.
  const chunks = stdout.split(',').map((path) => basename(path).replace(/(-[\w-]{8})?\.cjs$/, ''));
  expect(chunks.sort()).toEqual(['main', 'rolldown-runtime', 'run-command']);
});
