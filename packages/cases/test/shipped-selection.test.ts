import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { loadCases, loadSuite, selectById } from '../src/index.js';

const all = loadCases();
const sample = all.filter((_, index) => index % 97 === 0).map(({ id }) => id);
const patterns = [
  ...sample,
  ...sample.slice(0, 3).map((id) => id.slice(0, id.lastIndexOf('/'))),
  'discovery/p*',
  '{aead,admin}/*',
  '*/empty',
];

it.each(patterns)('%s selects the same cases as it does from the whole suite', (pattern) => {
  expect(loadSuite('full', [pattern]).cases).toEqual(selectById(all, [pattern]));
});

it('finds every shipped case by its id', () => {
  const ids = all.map(({ id }) => id);
  expect(loadSuite('full', ids).cases.map(({ id }) => id)).toEqual(ids);
});

it('still has the whole catalogue, and keeps to the level', () => {
  const suite = loadSuite('required', ['headers']);
  expect(suite.cases).toEqual(selectById(all, ['headers']).filter(({ level }) => level === 'required'));
  expect(suite.catalogue).toEqual(all);
  expect(suite.catalogueIds.toSorted()).toEqual(all.map(({ id }) => id).sort());
});

it('suggests an id from another topic for a misspelt one', () => {
  expect(() => loadSuite('full', ['discovry/ping/1.0'])).toThrow(
    expect.objectContaining({ remedy: expect.stringContaining('discovery/ping') }),
  );
});

it.each([
  [{ cases: ['admin', 'discovery/p*'] }, []],
  [{ cases: ['admin', 'discovery/p*'], exclude: ['discovery/ping', 'aead'], level: 'required' }, []],
  [{ cases: ['admin', 'discovery'] }, ['discovery/ping']],
  [{ exclude: ['discovery/ping/current'] }, ['discovery/ping']],
])('the suite %j with %j selects the same cases as one that names its source', (fields, narrowing) => {
  const casesOf = (suite: object) => {
    const path = join(testFolder(), 'suite.yaml');
    writeFileSync(path, JSON.stringify(suite));
    return loadSuite(path, narrowing).cases;
  };
  expect(casesOf(fields)).toEqual(casesOf({ ...fields, sources: ['shipped'] }));
});
