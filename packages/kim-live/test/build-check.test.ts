import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { serviceVersions } from '@parsec-conformance/targets';
import { describe, expect, test } from 'vitest';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { alteredService, serviceScript } from '../../../test/helpers/service.js';
import { compareFates } from '../src/build-check/compare-fates.js';
import { summariseCell } from '../src/matrix/summary.js';
import { recordings } from './helpers.js';

const names = ['rsa-sign', 'clé ~~~ ???', 'two words', 'loads'];
const summary = (starts, fates) =>
  summariseCell(
    starts,
    fates.map((fate, at) => ({ name: names[at], fate })),
  );

test('every changed fate is found, and no key that loaded or that is newly deleted passes', () => {
  const fate = fc.constantFrom('loads', 'unusable', 'hidden', 'blocked', 'deleted', 'unknown');
  const cell = fc.tuple(fc.boolean(), fc.array(fate, { minLength: 4, maxLength: 4 }));
  fc.assert(
    fc.property(cell, cell, ([started, before], [starts, after]) => {
      const changes = compareFates(summary(started, before), summary(starts, after), names);
      expect(changes).toMatchObject(
        names
          .map((name, at) => ({ name, before: before[at], after: after[at] }))
          .filter((key) => key.before !== key.after),
      );
      for (const change of changes) {
        if (change.before === 'loads' || ['deleted', 'unknown'].includes(change.after))
          expect(change.worse).toBe(true);
        else if (change.after === 'loads' && change.before !== 'unknown') expect(change.worse).toBe(false);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('a key that only the build lists is worse', () => {
  expect(compareFates('loads', 'loads; unexpected other unknown', names)).toMatchObject([{ worse: true }]);
});

/** With no compiler and an empty cache, so that a run that needs an old release cannot pass. */
function check(bin, ...args) {
  const env = { PARSEC_CONFORMANCE_CACHE: testFolder(), PATH: `${noCargo()}:${process.env.PATH}` };
  return cli(['kim', 'matrix', '--service-bin', bin, ...args], { env });
}

function noCargo() {
  const folder = testFolder();
  symlinkSync(serviceScript('exit 1'), join(folder, 'cargo'));
  return folder;
}

test.each([
  ['exit 1', 'does not start even with an empty store'],
  ['echo "Error: authenticator not compiled"; exit 1', 'direct-authenticator'],
  ['echo "Error: provider not compiled"; exit 1', 'was built without MbedCrypto and Pkcs11 and Tpm'],
])('a build that runs `%s` cannot be checked', async (script, message) => {
  const { exitCode, stderr } = await check(serviceScript(script));
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});

describe.skipIf(skipsLiveTests() || lacks('softhsm2-util', 'swtpm', 'socat'))(
  'live',
  { timeout: coldBuildMs },
  () => {
    /** The real 1.5.0, after a script has run in its working directory. */
    const wrapped = async (script) => serviceScript(`${script}\nexec '${await alteredService()}' "$@"`);
    const oneStore = ['--writer=0.8.1', '--provider=MbedCrypto', '--scenario=unchanged'];
    const [rsaSign, rsaOaep] = [2, 4].map((id) => `000000000000000${id}.psa_its`);

    test('1.5.0 itself does as recorded in every cell, with no release built', async () => {
      const { exitCode, stdout } = await check(await alteredService(), '--json');
      const { kimMatrix, serviceMatrix } = JSON.parse(stdout);
      expect(kimMatrix.cells.filter(({ predicted, observed }) => predicted !== observed)).toEqual([]);
      const writers = (provider) =>
        new Set(kimMatrix.cells.filter((cell) => cell.provider === provider).map(({ writer }) => writer));
      for (const provider of ['MbedCrypto', 'Pkcs11', 'Tpm'])
        expect(writers(provider)).toEqual(new Set(serviceVersions));
      // Only their TPM stores need the release itself, and the run is not a pass without those.
      expect(serviceMatrix.services.map(({ id }) => id)).toEqual(
        serviceVersions.filter((version) => version < '0.8.1'),
      );
      expect(exitCode).toBe(2);
    });

    test('a build that loses one key fails, and names that key alone', async () => {
      const out = testFolder();
      const bin = await wrapped(`[ "$1" = --config ] && rm -f ${rsaOaep}`);
      const { exitCode, stdout } = await check(bin, ...oneStore, '--out', out);
      expect(stdout).toMatch(
        /deleted +"rsa-oaep" of "app" \(under 1\.5\.0: loads\)\n +in 0\.8\.1\/mbed-crypto-on-disk/,
      );
      expect(stdout).toContain('1 key fares worse than under 1.5.0');
      expect(exitCode).toBe(1);
      expect(JSON.parse(readFileSync(join(out, 'results.json'), 'utf8')).kimMatrix.cells).toMatchObject([
        { reader: bin, observed: 'loads; rsa-oaep deleted', agrees: false },
      ]);
    });

    test('a build that puts another working key under a name fails', async () => {
      const other = join(recordings, '1.0.0/mbed-crypto-on-disk', rsaSign);
      const { exitCode, stdout } = await check(
        await wrapped(`[ -f ${rsaSign} ] && cp '${other}' .`),
        ...oneStore,
      );
      expect(stdout).toMatch(/unusable +"rsa-sign"[^]*another public key/);
      expect(exitCode).toBe(1);
    });

    test('a provider that the build lacks is said to be unchecked, but a broken one fails', async () => {
      const failing = (words) => wrapped(`grep -qsE 'Pkcs11|Tpm' "$2" && echo '${words}' && exit 1`);
      const stores = ['--writer=1.5.0', '--scenario=unchanged', '--manager=SQLite'];
      const lacking = await failing('provider not compiled');
      const passed = await check(lacking, ...stores);
      expect([passed.exitCode, passed.stdout]).toEqual([
        0,
        expect.stringMatching(/Not checked: Tpm[^]*No key fares worse/),
      ]);
      expect((await check(lacking, ...stores, '--provider=Tpm', '--provider=MbedCrypto')).exitCode).toBe(2);
      const broken = await check(await failing('no such slot'), ...stores);
      expect([broken.exitCode, broken.stdout]).toEqual([
        1,
        expect.stringContaining('in 1.5.0/pkcs11-sqlite'),
      ]);
    });

    test('a build that starts and then answers nothing fails', async () => {
      const socket = `"$(sed -n 's/^socket_path = "\\(.*\\)"/\\1/p' "$2")"`;
      const hangUp = 'require("net").createServer((peer) => peer.destroy()).listen(process.argv[1])';
      const bin = serviceScript(`[ "$1" = --config ] && exec '${process.execPath}' -e '${hangUp}' ${socket}`);
      const { exitCode, stdout } = await check(bin, ...oneStore);
      expect([exitCode, stdout]).toEqual([1, expect.stringContaining('4 keys fare worse')]);
    });
  },
);
