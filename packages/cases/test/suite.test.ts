import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { loadSuite } from '../src/index.js';

const caseText = `id: $id
title: 鍵
level: $level
rule: R
call: { operation: Ping }
table:
  - { id: a/one, level: required }
  - { id: a/deep/two, level: recommended }
  - { id: ab/three, level: required }
---
`;

function suiteWith(text: string, cases: string | Buffer = caseText) {
  const folder = testFolder();
  mkdirSync(join(folder, 'mine'));
  writeFileSync(join(folder, 'mine/cases.yml'), cases);
  for (const stray of ['README.md', '.#cases.yaml', 'cases.yaml~'])
    writeFileSync(join(folder, 'mine', stray), '{');
  writeFileSync(join(folder, 'suite.yaml'), `sources: [mine]\n${text}`);
  return join(folder, 'suite.yaml');
}

const ids = (text: string, patterns?: string[]) =>
  loadSuite(suiteWith(text), patterns).cases.map(({ id }) => id);

it.each([
  ['a', ['a/one', 'a/deep/two']],
  ['a/*', ['a/one', 'a/deep/two']],
  ['a/**', ['a/one', 'a/deep/two']],
  ['*t*', ['a/deep/two', 'ab/three']],
  ['{a,ab}/{one,three}', ['a/one', 'ab/three']],
  ['a/one', ['a/one']],
])('the pattern %s selects %j', (pattern, selected) => expect(ids('', [pattern])).toEqual(selected));

it('keeps, excludes and goes by level', () => {
  expect(ids('cases: [a]\nexclude: [a/one]')).toEqual(['a/deep/two']);
  expect(ids('level: required')).toEqual(['a/one', 'ab/three']);
});

it('refuses a pattern that selects nothing, even beside one that does, and offers the nearest id', () => {
  expect(() => ids('', ['a', 'a/on'])).toThrow(
    expect.objectContaining({ message: '"a/on" selects no case.', remedy: 'Did you mean "a/one"?' }),
  );
  expect(() => ids('cases: [b]')).toThrow('suite.yaml:2: "b" selects no case.');
});

it('reads a case file saved by Windows like a clean one', () => {
  const saved = Buffer.from(`\uFEFF${caseText.replaceAll('\n', '\r\n')}`, 'utf16le');
  const withoutOrigin = (file: string) => loadSuite(file).cases.map((one) => ({ ...one, origin: '' }));
  expect(withoutOrigin(suiteWith('', saved))).toEqual(withoutOrigin(suiteWith('')));
});

it('finds the shipped suites by name', () => {
  const required = loadSuite('required');
  expect(required.cases).toEqual(required.catalogue.filter(({ level }) => level === 'required'));
  expect(() => loadSuite('nope')).toThrow('There is no suite named "nope".');
});
