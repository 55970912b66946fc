import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { prepareService, serviceConfig } from '@parsec-conformance/targets';
import { describe, expect, test } from 'vitest';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { serviceScript } from '../../../test/helpers/service.js';
import { runKimMatrix } from '../src/index.js';
import { makeHardware } from '../src/matrix/hardware.js';
import { planMatrix } from '../src/matrix/plan.js';
import { summariseCell } from '../src/matrix/summary.js';
import { writeStore } from '../src/matrix/write-store.js';
import { observe } from '../src/observe/observe.js';
import { readRecording } from './helpers.js';

test('a summary tells apart every outcome of a cell', () => {
  const fates = ['loads', 'deleted', 'blocked'] as const;
  const outcomes = fates.flatMap((a) =>
    fates.flatMap((b) => [true, false].map((starts) => ({ a, b, starts }))),
  );
  const words = outcomes.map(({ a, b, starts }) =>
    summariseCell(starts, [
      { name: 'a', fate: a },
      { name: 'b', fate: b },
    ]),
  );
  expect(new Set(words).size).toBe(outcomes.length);
  expect(words).toEqual(
    expect.arrayContaining(['loads', 'blocked', 'loads; a deleted', 'deleted; does not start']),
  );
});

test('every writer meets every reader, for each provider and each manager that it has', () => {
  const cells = planMatrix({ scenarios: ['unchanged'] }).flatMap((plan) => plan.cells);
  expect(cells).toHaveLength((10 + 6) * 10 * 3);
});

test('a reader that is newer than all the listed ones gets the cells of the newest', () => {
  const cellsOf = (reader) =>
    planMatrix({ readers: [reader] }).flatMap(({ id, cells }) =>
      cells.map(({ scenario }) => `${id} ${scenario.id}`),
    );
  expect(cellsOf('1.10.0')).toEqual(cellsOf('1.5.0'));
});

test.each([
  [['--writer', '0.5.0'], 'Choose from 0.6.0, 0.7.2'],
  [['--reader', '1.6'], 'no recipe to build'],
  [['--service-bin', 'parsec', '--reader', '1.5.0'], 'cannot be used with'],
  [['--service-bin', 'parsec', '--writer', '1.4.0'], 'no recorded stores'],
  [['--scenario', 'dangle'], 'Did you mean "dangling"?'],
  [['--writer', '0.6.0', '--manager', 'sqlite'], 'No cell of the matrix'],
])('kim matrix %j is refused before anything is built', async (args, message) => {
  const { exitCode, stderr } = await cli(['kim', 'matrix', ...args]);
  expect(stderr).toContain(message);
  expect(exitCode).toBe(2);
});

test('recording does not overwrite a folder that is not a recording', async () => {
  const record = testFolder();
  mkdirSync(join(record, '1.5.0/mbed-crypto-on-disk'), { recursive: true });
  await expect(runKimMatrix({ writers: ['1.5.0'], record })).rejects.toThrow('is in the way');
});

describe.skipIf(skipsLiveTests() || lacks('softhsm2-util', 'swtpm', 'socat'))(
  'live',
  { timeout: coldBuildMs },
  () => {
    test('0.8.1 to 1.5.0 goes as predicted, and as recorded', async () => {
      const out = testFolder();
      const args = ['kim', 'matrix', '--writer', '0.8.1', '--reader', '1.5.0', '--out', out, '--json'];
      const { exitCode, stdout, stderr } = await cli(args);
      expect(exitCode, String(stderr)).toBe(0);
      const results = JSON.parse(readFileSync(join(out, 'results.json'), 'utf8'));
      expect(JSON.parse(String(stdout))).toEqual(results);
      const recorded = planMatrix({ writers: ['0.8.1'], readers: ['1.5.0'] }).flatMap(
        ({ id, provider, cells }) =>
          cells.map(
            ({ scenario }) =>
              `${provider} ${scenario.id}: ${readRecording(id).outcomes[scenario.id]['1.5.0']}`,
          ),
      );
      const observed = results.kimMatrix.cells.map(
        (cell) => `${cell.provider} ${cell.scenario}: ${cell.observed}`,
      );
      expect(observed.sort()).toEqual(recorded.sort());
      expect(existsSync(join(out, 'report.html'))).toBe(true);
    });

    test('a release that cannot be built costs only its own column', async () => {
      const pairs = ['--writer=0.8.1', '--writer=1.1.0', '--reader=1.5.0', '--reader=9.9.9'];
      const args = ['kim', 'matrix', ...pairs, '--scenario=unchanged', '--manager=OnDisk', '--json'];
      await Promise.all(['0.8.1', '1.5.0'].map((version) => prepareService(version)));
      // A cargo that gives its version and does nothing else leaves only the cached releases.
      const cargo = dirname(serviceScript('[ "$1" = --version ] && echo cargo 1.95.0'));
      renameSync(join(cargo, 'parsec'), join(cargo, 'cargo'));
      const { exitCode, stdout } = await cli(args, { env: { PATH: `${cargo}:${process.env.PATH}` } });
      const { kimMatrix, serviceMatrix } = JSON.parse(stdout);
      expect(serviceMatrix.services).toContainEqual(
        expect.objectContaining({ id: '9.9.9', state: 'unavailable' }),
      );
      expect(kimMatrix.cells).toEqual(
        Array(6).fill(expect.objectContaining({ reader: '1.5.0', agrees: true })),
      );
      expect(exitCode).toBe(2);
    });

    test('0.6.0 stores that 1.5.0 would lose sign under it once migrated', async () => {
      const cells = await runKimMatrix({
        writers: ['0.6.0'],
        readers: ['1.5.0'],
        providers: ['MbedCrypto', 'Pkcs11'],
        scenarios: ['unchanged', 'migrated'],
      });
      expect(
        cells.map(({ provider, scenario, observed, agrees }) => [provider, scenario, observed, agrees]),
      ).toEqual([
        ['MbedCrypto', 'unchanged', 'blocked', true],
        ['MbedCrypto', 'migrated', 'loads', true],
        ['Pkcs11', 'unchanged', 'deleted', true],
        ['Pkcs11', 'migrated', 'loads', true],
      ]);
    });

    test('a listed key that is another key, has other attributes or does less has not survived', async () => {
      const service = await prepareService('1.5.0');
      const recipe = { manager: 'OnDisk', provider: 'MbedCrypto', keys: 'usual' } as const;
      const [workdir, other] = [testFolder(), testFolder()];
      const hardware = await makeHardware('MbedCrypto', other);
      const keys = await writeStore(service, recipe, hardware, workdir);
      await writeStore(service, recipe, hardware, other);
      for (const name of ['0000000000000002.psa_its', '0000000000000005.psa_its']) {
        writeFileSync(join(workdir, name), readFileSync(join(other, name)));
      }
      keys[1].attributes.usage.push('EXPORT');
      keys[2].witness.operation = 'sign';
      const { outcomes } = await observe({ service, workdir, config: serviceConfig(), stores: [], keys });
      expect(outcomes).toMatchObject([
        { fate: 'unusable', detail: 'It has another public key.' },
        { fate: 'unusable', detail: expect.stringContaining('listed as') },
        { fate: 'unusable', detail: 'It can no longer sign.' },
        { fate: 'unusable', detail: expect.stringContaining('PsaErrorInvalidSignature') },
      ]);
    });
  },
);
