// docs/kim-rules.md may call a rule observed only if a real release was seen to follow it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { serviceVersions } from 'parsec-conformance/targets';
import { expect, test } from 'vitest';
import { repository } from '../../../test/helpers/cli.js';
import { readPage } from '../../../test/helpers/manual.js';
import { remedies } from '../src/check/remedies.js';
import { scenarios, trials } from './scenarios/index.js';

const page = readPage('docs/kim-rules.md');
// real-migration.test.ts starts a release on SoftHSM for each of these.
const seenOnTokens = [
  'pkcs11-token-changed',
  'pkcs11-store-shared',
  'pkcs11-library-shared',
  'pkcs11-pin-dropped',
];

test('every finding code is there, with the evidence that the tests have for it', () => {
  const seen = trials
    .filter(({ real, recorded, to }) => (real && serviceVersions.includes(to)) || recorded?.[2] === to)
    .flatMap(({ codes }) => codes);
  const evidenceFor = (code) => ([...seen, ...seenOnTokens].includes(code) ? 'observed' : 'source');
  const rows = [...page.matchAll(/^\| `([\w-]+)` \|.* (\w+) \|$/gm)];
  expect(Object.fromEntries(rows.map(([, code, evidence]) => [code, evidence]))).toEqual(
    Object.fromEntries(Object.keys(remedies).map((code) => [code, evidenceFor(code)])),
  );
});

test('every hazard has a scenario that gives its findings', () => {
  const rows = [...page.matchAll(/^\| (\d+) \|.*\| (.*) \|$/gm)];
  expect(rows.length).toBe(Math.max(...scenarios.flatMap(({ hazards }) => hazards ?? [])));
  for (const [, number, findings] of rows) {
    const covering = trials.filter(({ hazards }) => hazards?.includes(Number(number)));
    expect(covering.length, `hazard ${number}`).toBeGreaterThan(0);
    expect(covering.flatMap(({ codes }) => codes)).toEqual(
      expect.arrayContaining(findings.match(/(?<=`)\w[\w-]+(?=`)/g) ?? []),
    );
  }
});

test.for(scenarios.filter(({ recorded }) => recorded))('$title is in the recorded grid', ({ recorded }) => {
  const [store, scenario, reader, outcome] = recorded;
  const path = join(repository, 'fixtures/key-stores', store, 'recording.json');
  expect(JSON.parse(readFileSync(path, 'utf8')).outcomes[scenario][reader]).toBe(outcome);
});
