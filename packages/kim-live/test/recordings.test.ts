import { mkdtempSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { planMatrix } from '../src/matrix/plan.js';
import { predictCell } from '../src/matrix/predict.js';
import { prepareCell } from '../src/matrix/prepare-cell.js';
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

test('the recordings show the losses that the checker exists for, and that migration mends them', () => {
  const seen = (id: string, scenario: string) => readRecording(id).outcomes[scenario]['1.5.0'];
  expect(seen('0.6.0/pkcs11-on-disk', 'unchanged')).toBe('deleted');
  expect(seen('0.6.0/pkcs11-on-disk', 'migrated')).toBe('loads');
  expect(seen('0.6.0/mbed-crypto-on-disk', 'unchanged')).toBe('blocked');
  expect(seen('0.6.0/mbed-crypto-on-disk', 'migrated')).toBe('loads');
  expect(seen('0.7.2/tpm-on-disk', 'tpm-rebooted')).toBe('unusable');
  expect(seen('0.7.2/tpm-on-disk-used', 'tpm-used-then-rebooted')).toBe('loads');
  expect(seen('1.5.0/mbed-crypto-on-disk-cipher', 'cipher-key')).toBe('blocked');
});
