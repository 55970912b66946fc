import { mkdtempSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findRelease, readStore } from '@parsec-conformance/kim';
import { storePaths } from '@parsec-conformance/targets';
import { describe, expect, test } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { planMatrix } from '../src/matrix/plan.js';
import { predictCell } from '../src/matrix/predict.js';
import { prepareCell } from '../src/matrix/prepare-cell.js';
import { loadRecording, withRecording } from '../src/matrix/recordings.js';
import { readRecording, recordings } from './helpers.js';

const plans = planMatrix();

test('every store of the grid is recorded, and no other', () => {
  const releases = readdirSync(recordings, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const recorded = releases.flatMap(({ name }) =>
    readdirSync(join(recordings, name)).map((id) => `${name}/${id}`),
  );
  expect(recorded.sort()).toEqual(plans.map(({ id }) => id).sort());
});

describe('kim check predicts what the real releases did', () => {
  test.for(plans)('$id', { timeout: 600_000 }, async (plan) => {
    const { keys, outcomes } = readRecording(plan.id);
    const folder = testFolder();
    const predicted = {};
    for (const cell of plan.cells) {
      const prepared = await prepareCell(
        plan,
        cell,
        join(recordings, plan.id),
        mkdtempSync(join(folder, 'cell-')),
      );
      const summary = await predictCell(cell, prepared, keys);
      (predicted[cell.scenario.id] ??= {})[cell.reader] = summary;
    }
    expect(predicted).toEqual(outcomes);
  });
});

// A recording that is edited by hand, or half replaced, would make `--service-bin` accuse or excuse a build.
test.for(plans.map(withRecording).filter(({ recording }) => recording))(
  '$id can be loaded with no writer, and has the keys that its outcomes speak of',
  async (plan) => {
    const workdir = testFolder();
    const keys = loadRecording(plan.recording, workdir);
    const { records } = await readStore(join(workdir, storePaths[plan.manager]), plan.manager);
    const named = (some) => some.map(({ application, name }) => `${application} ${name}`).sort();
    expect(named(records.filter(({ internal }) => !internal))).toEqual(named(keys));
    expect(named(keys)).toEqual(named(readRecording(plan.id).keys));
    if (plan.keys === 'usual')
      expect(keys.filter(({ witness }) => !witness.publicKey && !witness.sealed)).toEqual([]);
  },
);

test('only a store of TPM contexts needs its writer to be built', () => {
  const needingWriter = plans.filter((plan) => !withRecording(plan).recording);
  const holdingContexts = plans.filter(
    ({ provider, writer, usedUnder }) =>
      provider === 'Tpm' && findRelease(usedUnder ?? writer).tpmIdForm === 'context',
  );
  expect(needingWriter.map(({ id }) => id)).toEqual(holdingContexts.map(({ id }) => id));
});
