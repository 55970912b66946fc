import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { repository } from './helpers/cli.js';

it('the linter stops the client from importing the codec', async () => {
  // Without a project graph on disk, the rule would pass anything.
  const options = { cwd: repository, preferLocal: true };
  await execa('nx', ['show', 'projects'], options);
  const { stdout } = await execa(
    'eslint',
    ['--stdin', '--stdin-filename', join(repository, 'packages/client/src/index.ts'), '--format', 'json'],
    { ...options, reject: false, input: "export { encodeFrame } from '@parsec-conformance/codec';\n" },
  );
  expect(JSON.parse(stdout)[0].messages.map(({ ruleId }) => ruleId)).toContain(
    '@nx/enforce-module-boundaries',
  );
});
