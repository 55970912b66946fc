import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect } from 'vitest';
import { repository } from './cli.js';

export const read = (path: string) => readFileSync(join(repository, path), 'utf8');

export function expectCommitted(files: Record<string, string>) {
  for (const [path, content] of Object.entries(files)) {
    expect(read(path), `${path} is out of date: npm run generate`).toBe(content);
  }
}

export function complaints(schema: string, values: unknown[]) {
  const validate = new Ajv({ strict: false, validateFormats: false }).compile(
    JSON.parse(read(`schemas/${schema}.schema.json`)),
  );
  return values.flatMap((value) => (validate(value) ? [] : [{ value, error: validate.errors[0] }]));
}
