import { fileURLToPath } from 'node:url';
import type { ServiceMatrix } from '@parsec-conformance/results';
import { shellWord } from '@parsec-conformance/support';
import { describe, expect, test } from 'vitest';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { alteredService, serviceScript, withoutAdmins } from '../../../test/helpers/service.js';
import { faultyClient } from './faulty.js';

const oneCase = ['--case', 'discovery/ping/current'];

async function runWorkflows(clients: string[], ...flags: string[]) {
  const clientFlags = clients.flatMap((id) => ['--client', id]);
  const { stdout, stderr, exitCode } = await cli(['run', '--json', ...oneCase, ...clientFlags, ...flags], {
    cwd: testFolder(),
  });
  const matrix: ServiceMatrix = JSON.parse(stdout as string).serviceMatrix;
  return { ...matrix, exitCode, stderr, others: matrix.results.filter(({ verdict }) => verdict !== 'pass') };
}

test('an unknown release is refused before any client is looked for', async () => {
  const { exitCode, stderr } = await cli([
    'run',
    ...oneCase,
    '--client',
    'rust@./absent',
    '--service',
    '9.9',
  ]);
  expect(exitCode).toBe(2);
  expect(stderr).toContain('1.4.1, 1.5.0');
});

test('a build that does not start is unavailable, with its last words', async () => {
  const bin = serviceScript('echo "No provider is compiled in" >&2; exit 1');
  const { exitCode, services, results } = await runWorkflows(['node'], '--service-bin', bin);
  expect(exitCode).toBe(2);
  expect(services).toMatchObject([
    { state: 'unavailable', reason: expect.stringContaining('No provider is compiled in') },
  ]);
  expect(results).toEqual([]);
});

describe.skipIf(skipsLiveTests() || lacks('cargo'))('against real services', { timeout: coldBuildMs }, () => {
  test('Rust 0.12.0 and 0.13.0 cannot list the opcodes of Mbed Crypto on 1.5.0, and all else works', async () => {
    const clients = ['rust@0.12.0', 'rust@0.13.0', 'rust@0.14.1', 'node'];
    const { exitCode, results, workflows, others } = await runWorkflows(clients, '--service', '1.5.0');
    const failure = {
      workflow: 'discover/opcodes',
      verdict: 'fail',
      message: expect.stringMatching(/^ListOpcodes of provider 1: expected success/),
      knownFailure: expect.stringContaining('opcode 32'),
    };
    expect(others).toMatchObject(clients.slice(0, 2).map((client) => ({ client, ...failure })));
    expect(results).toHaveLength(clients.length * workflows.length);
    expect(exitCode).toBe(0);
  });

  test('a release from before an operation does not fail the client', async () => {
    const { exitCode, others } = await runWorkflows(['node'], '--service', '0.6.0');
    expect(others).toMatchObject([{ workflow: 'admin/clients', verdict: 'unsupported' }]);
    expect(exitCode).toBe(0);
  });

  test('a client that only claims success fails every workflow', async () => {
    const adapter = fileURLToPath(new URL('adapters/yes-man.js', import.meta.url));
    const yesMan = `exec:${shellWord(process.execPath)} ${shellWord(adapter)}`;
    const { results, workflows } = await runWorkflows([yesMan], '--service', '1.5.0');
    expect(results.map(({ verdict }) => verdict)).toEqual(workflows.map(() => 'fail'));
    expect(results.filter(({ message }) => message?.includes('no client'))).toEqual([]);
  });

  test('a client without the operations is unsupported', async () => {
    const { results, workflows } = await runWorkflows([faultyClient()], '--service', '1.5.0');
    expect(results.map(({ verdict }) => verdict)).toEqual(workflows.map(() => 'unsupported'));
  });

  test('an unreleased build is checked against the known failures of its version, and named for its own bug', async () => {
    const bin = await alteredService(withoutAdmins);
    const { exitCode, services, others } = await runWorkflows(['rust@0.13.0'], '--service-bin', bin);
    expect(services).toEqual([{ id: bin, state: 'ran', version: '1.5.0' }]);
    expect(others).toMatchObject([
      { workflow: 'discover/opcodes', knownFailure: expect.any(String) },
      { workflow: 'admin/clients', message: expect.stringMatching(/^The service fails this with no client/) },
    ]);
    expect(exitCode).toBe(1);
  });
});
