import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from '@parsec-conformance/cases';
import { prepareClient } from '@parsec-conformance/targets';
import { expect } from 'vitest';
import { repository, testFolder } from '../../../test/helpers/cli.js';
import { runColumn } from '../src/column.js';

export type Edit = [file: string, from: string | RegExp, to: string];

/** The id of a copy of the built Node client with some edits. */
export function editedClient(...edits: Edit[]) {
  const folder = testFolder();
  for (const name of ['dist', 'package.json'])
    cpSync(join(repository, 'packages/client', name), join(folder, name), { recursive: true });
  symlinkSync(join(repository, 'node_modules'), join(folder, 'node_modules'));
  for (const [file, from, to] of edits) {
    const path = join(folder, 'dist', file);
    const text = readFileSync(path, 'utf8');
    expect(text).toMatch(from);
    writeFileSync(path, text.replace(from, to));
  }
  return `node@${folder}`;
}

export async function verdictsOf(client: string, selected: Case[]) {
  const { results } = await runColumn(await prepareClient(client), selected);
  return new Map(results.map((result) => [result.case, result.verdict]));
}
