import { expect, test } from 'vitest';
import { checkUpgrade } from '../src/index.js';
import { codesOf, fatesOf } from './device.js';
import { stage, trials } from './scenarios/index.js';

test.for(trials)('$title, on $to', async (trial) => {
  const prediction = await checkUpgrade(stage(trial).options);
  const { starts, fates, codes } = trial;
  expect({
    starts: prediction.starts,
    fates: fatesOf(prediction),
    codes: codesOf(prediction.findings),
  }).toEqual({ starts, fates, codes });

  const losesNothing = starts && Object.values(fates).every((fate) => fate === 'loads' || fate === 'unknown');
  const isAtRisk = codes.some((code) =>
    ['tpm-legacy-context', 'mapping-duplicated', 'mappings-not-found'].includes(code),
  );
  expect(prediction.ok).toBe(losesNothing && !isAtRisk);
  for (const key of prediction.keys) expect(key.dependsOn !== undefined).toBe(key.fate === 'unknown');
});
