import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { parseAllDocuments } from 'yaml';
import { describe, expect, it } from 'vitest';
import { limitsPage, readmeWithMatrix } from '../scripts/generate/pages.js';
import { schemaFiles } from '../scripts/generate/schemas.js';
import { cli, repository, testFolder } from './helpers/cli.js';
import { coldBuildMs, lacks } from './helpers/needs.js';

const read = (path: string) => readFileSync(join(repository, path), 'utf8');

function expectCommitted(files: Record<string, string>) {
  for (const [path, content] of Object.entries(files)) {
    expect(read(path), `${path} is out of date: npm run generate`).toBe(content);
  }
}

function complaints(schema: string, values: unknown[]) {
  const validate = new Ajv({ strict: false, validateFormats: false }).compile(
    JSON.parse(read(`schemas/${schema}.schema.json`)),
  );
  return values.flatMap((value) => (validate(value) ? [] : [{ value, error: validate.errors[0] }]));
}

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

it.skipIf(lacks('cargo'))(
  'the default matrix has only known failures, fits its schema, and is the one in the README',
  async () => {
    const { stdout, stderr, exitCode } = await cli(['run', '--json'], { cwd: testFolder() });
    expect(exitCode, String(stderr)).toBe(0);
    const results = JSON.parse(String(stdout));
    expect(complaints('results', [results])).toEqual([]);
    expectCommitted(readmeWithMatrix(results));
  },
  coldBuildMs,
);
