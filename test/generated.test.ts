import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import { describe, expect, it } from 'vitest';
import { limitsPage } from '../scripts/generate/pages.js';
import { schemaFiles } from '../scripts/generate/schemas.js';
import { repository } from './helpers/cli.js';
import { complaints, expectCommitted, read } from './helpers/generated.js';

function documentsIn(folder: string) {
  return readdirSync(join(repository, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.yaml'))
    .flatMap((name) => parseAllDocuments(read(join(folder, name)), { merge: true }))
    .map((document) => document.toJS({ maxAliasCount: -1 }))
    .filter((value) => value !== null);
}

it('the schemas and the table of limits are up to date', async () => {
  expectCommitted({ ...(await schemaFiles()), ...limitsPage() });
});

describe('an editor that uses the schemas', () => {
  it.each([
    ['case', 'fixtures/cases', { levle: 'required' }],
    ['suite', 'suites/selections', { includ: ['*'] }],
    ['known-failures', 'suites/known-failures', { failure: [] }],
  ])('accepts every %s file that ships, and no misspelt field', (schema, folder, misspelt) => {
    const documents = documentsIn(folder);
    expect(complaints(schema, documents)).toEqual([]);
    expect(
      complaints(
        schema,
        documents.map((one) => ({ ...one, ...misspelt })),
      ),
    ).toHaveLength(documents.length);
  });
});
