import { readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileError, shippedPath, UserError } from '@parsec-conformance/support';
import { readShippedYaml } from '../yaml/fast-read.js';
import { readYamlFile, type YamlDocument } from '../yaml/read.js';
import { compileCase } from './compile.js';
import { ValueGenerators } from './generators.js';
import type { Case } from './model.js';
import { TableBudget } from './table-budget.js';
import { expandTable } from './table.js';

export const shippedCasesFolder = shippedPath('fixtures', 'cases');

/** A file, or the YAML files at any depth of a folder, in name order and without hidden ones. */
export function caseFiles(source: string): string[] {
  try {
    if (!statSync(source).isDirectory()) return [source];
    return readdirSync(source, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.ya?ml$/i.test(name) && !/(^|\/)\./.test(name))
      .sort()
      .map((name) => join(source, name));
  } catch (error) {
    throw fileError('read', source, error);
  }
}

/** An empty file is more likely a failed save than a wish to run fewer cases. */
export function readCaseFile(path: string): YamlDocument[] {
  const documents = path.startsWith(shippedCasesFolder + sep) ? readShippedYaml(path) : readYamlFile(path);
  if (documents.length === 0)
    throw new UserError(`${path} contains no case.`, { remedy: 'Restore it, or remove it.' });
  return documents;
}

export function compileCases(documents: Iterable<YamlDocument>): Case[] {
  const generators = new ValueGenerators();
  const budget = new TableBudget();
  const cases = new Map<string, Case>();
  for (const document of documents) {
    for (const row of expandTable(document, budget)) {
      const compiled = compileCase(row, generators);
      const earlier = cases.get(compiled.id);
      if (earlier)
        throw new UserError(
          `${compiled.origin}: the id ${compiled.id} is already used at ${earlier.origin}.`,
        );
      cases.set(compiled.id, compiled);
    }
  }
  return [...cases.values()];
}

/** Loads case files and folders; by default, the cases that ship with this package. */
export function loadCases(sources: readonly string[] = [shippedCasesFolder]): Case[] {
  return compileCases([...new Set(sources.flatMap(caseFiles))].flatMap(readCaseFile));
}
