// docs/kim-rules.md may call a rule observed only if a real release was seen to follow it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { serviceVersions } from '@parsec-conformance/targets';
import { expect, test } from 'vitest';
import { repository } from '../../../test/helpers/cli.js';
import { readPage } from '../../../test/helpers/manual.js';
import { remedies } from '../src/check/remedies.js';
import { scenarios, scenarioCases } from './scenarios/index.js';
import { settingCodes } from './scenarios/settings.js';
import { softTokenChanges } from './scenarios/soft-token.js';

const page = readPage('docs/kim-rules.md');

test('every finding code is there, with the evidence that the tests have for it', () => {
  const seen = scenarioCases
    .filter(({ real, recorded, to }) => (real && serviceVersions.includes(to)) || recorded?.[2] === to)
    .flatMap(({ codes }) => codes);
  seen.push(...softTokenChanges.map(({ code }) => code), ...Object.values(settingCodes));
  const evidenceFor = (code) => (seen.includes(code) ? 'observed' : 'source');
  const rows = [...page.matchAll(/^\| `([\w-]+)` \|.* (\w+) \|$/gm)];
  expect(Object.fromEntries(rows.map(([, code, evidence]) => [code, evidence]))).toEqual(
    Object.fromEntries(Object.keys(remedies).map((code) => [code, evidenceFor(code)])),
  );
});

test.for(scenarios.filter(({ recorded }) => recorded))('$title is in the recorded grid', ({ recorded }) => {
  const [store, scenario, reader, outcome] = recorded;
  const path = join(repository, 'fixtures/key-stores', store, 'recording.json');
  expect(JSON.parse(readFileSync(path, 'utf8')).outcomes[scenario][reader]).toBe(outcome);
});
