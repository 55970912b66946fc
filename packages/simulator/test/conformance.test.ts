// The checks that a build of the real service gets, with `parsec-mock --simulate` as that build.
import { fileURLToPath } from 'node:url';
import { type Certificate, certify } from '@parsec-conformance/certify';
import type { ServiceMatrix } from '@parsec-conformance/results';
import { shellWord } from '@parsec-conformance/support';
import { expect, test } from 'vitest';
import { cli, mockPath, testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { alteredService, serviceScript } from '../../../test/helpers/service.js';

function simulatedService() {
  const command = [process.execPath, fileURLToPath(new URL('service-program.js', import.meta.url)), mockPath];
  return serviceScript(`exec ${command.map(shellWord).join(' ')} "$@"`);
}

let certificate: Promise<Certificate> | undefined;
const certifySimulator = () => (certificate ??= certify({ service: { bin: simulatedService() } }));
const skipsService = skipsLiveTests() || lacks('cargo');

test('certify finds no case that the simulator contradicts', { timeout: 600_000 }, async () => {
  const { cases, counts, missing } = await certifySimulator();
  expect(cases.filter(({ verdict }) => verdict === 'contradicted')).toEqual([]);
  expect(missing.map(({ part }) => part)).toEqual(['the PKCS11 provider', 'the TPM provider']);
  expect(counts.certified).toBeGreaterThan(cases.length / 2);
  console.info(counts);
});

test.skipIf(skipsService)(
  'each case has the verdict that 1.5.0 gives it with Mbed Crypto alone',
  { timeout: coldBuildMs },
  async () => {
    const bin = await alteredService('s/^provider_type = "\\(Pkcs11\\|Tpm\\)"/provider_type = "Absent"/');
    expect((await certifySimulator()).cases).toEqual((await certify({ service: { bin } })).cases);
  },
);

test.for([
  { client: 'node', skips: false },
  { client: 'rust@0.16.0', skips: skipsService },
])(
  'every service workflow passes with the client $client',
  { timeout: coldBuildMs },
  async ({ client, skips }, { skip }) => {
    skip(skips);
    const flags = [
      '--case',
      'discovery/ping/current',
      '--client',
      client,
      '--service-bin',
      simulatedService(),
    ];
    const { stdout, exitCode } = await cli(['run', '--json', ...flags], { cwd: testFolder() });
    const { services, workflows, results }: ServiceMatrix = JSON.parse(stdout as string).serviceMatrix;
    expect(services).toMatchObject([{ state: 'ran', version: '1.5.0' }]);
    expect(results).toMatchObject(workflows.map(({ id }) => ({ workflow: id, verdict: 'pass' })));
    expect(exitCode).toBe(0);
  },
);
