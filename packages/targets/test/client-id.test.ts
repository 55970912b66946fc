import { homedir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseClientId, prepareClient } from '@parsec-conformance/targets';

describe('a client id', () => {
  it.each([
    ['rust@0.16.0', { language: 'rust', source: { version: '0.16.0' } }],
    ['rust@1.0.0-rc.1', { language: 'rust', source: { version: '1.0.0-rc.1' } }],
    ['rust@.', { language: 'rust', source: { folder: process.cwd() } }],
    ['rust@./a b/c@d/', { language: 'rust', source: { folder: join(process.cwd(), 'a b/c@d') } }],
    ['rust@~/client', { language: 'rust', source: { folder: join(homedir(), 'client') } }],
    ['go@f0a77d2', { language: 'go', source: { version: 'f0a77d2' } }],
    [
      'go@v0.0.0-20221025095442-f0a77d263cf9',
      { language: 'go', source: { version: 'v0.0.0-20221025095442-f0a77d263cf9' } },
    ],
    ['go@/src/client', { language: 'go', source: { folder: '/src/client' } }],
    ['node', { language: 'node', folder: undefined }],
    ['node@../client', { language: 'node', folder: join(process.cwd(), '../client') }],
    ['exec:python3 a@b.py', { language: 'exec', command: 'python3 a@b.py' }],
  ])('%s is understood', (id, expected) => {
    expect(parseClientId(id)).toEqual(expected);
  });

  it.each([
    ['', /A client is/],
    ['rust', /rust@0\.16\.0/],
    ['rust@0.16', /a whole version/],
    ['rust@^0.16.0', /a whole version/],
    ['rust@0.16.0"\n[patch]', /a whole version/],
    ['rust@checkout', /rust@\.\/path/],
    ['rsut@0.16.0', /Did you mean "rust"/],
    ['go@latest', /a module version or a commit/],
    ['go@-x', /a module version or a commit/],
    ['node@20', /node@\.\/path/],
    ['exec: ', /command/],
  ])('%j is a mistake of the user, not an unavailable client', async (id, remedy) => {
    await expect(prepareClient(id)).rejects.toMatchObject({
      name: 'UserError',
      remedy: expect.stringMatching(remedy),
    });
  });
});
