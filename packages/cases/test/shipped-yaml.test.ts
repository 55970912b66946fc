import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { caseFiles, shippedCasesFolder } from '../src/case/load.js';
import { readShippedYaml } from '../src/yaml/fast-read.js';
import { readYamlFile, type YamlDocument } from '../src/yaml/read.js';

// As JSON, because the order of keys is part of the suite's digest.
const contents = (documents: YamlDocument[]) =>
  documents.map(({ value, locate }) => [JSON.stringify(value), locate(), locate(['id'])]);

it('the fast reader gives the values and lines of the full one, for every shipped case file', () => {
  const files = caseFiles(shippedCasesFolder);
  expect(files.length).toBeGreaterThan(50);
  for (const path of files) expect(contents(readShippedYaml(path))).toEqual(contents(readYamlFile(path)));
});

it.each([
  ['comments, blank lines and an empty document', '# a\n\n---\n# b\nid: 1\n---\n---\n\nid: 2\n'],
  ['a marker with a comment', 'id: 1\n--- # b\nid: 2\n'],
  ['a number of 64 bits', 'id: 18446744073709551615\n'],
])('and for %s', (_, text) => {
  const path = join(testFolder(), 'cases.yaml');
  writeFileSync(path, text);
  expect(contents(readShippedYaml(path))).toEqual(contents(readYamlFile(path)));
});

it('a mistake in a shipped file is reported with its line', () => {
  const path = join(testFolder(), 'cases.yaml');
  writeFileSync(path, 'id: a\nid: b\n');
  expect(() => readShippedYaml(path)).toThrow(`${path}:2: this is not valid YAML`);
});
