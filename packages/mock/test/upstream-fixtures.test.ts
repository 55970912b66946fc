// An outside check: parsec-mock's own specs and test files, which are no part of this repository.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { generateTests } from '@parsec-conformance/cases';
import { decodeMessage } from '@parsec-conformance/codec';
import { inspectFrame } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { testFolder } from '../../../test/helpers/cli.js';
import { lacksUpstreamFixtures, upstreamFixtures as fixtures } from '../../../test/helpers/needs.js';
import { exchange } from './helpers/frames.js';
import { started, startProgram } from './helpers/program.js';

const read = (...path: string[]) => parse(readFileSync(join(fixtures, ...path), 'utf8'));

function upstreamTests() {
  const tests = readdirSync(join(fixtures, 'tests')).map((file) => {
    const { test_data } = read('tests', file);
    const [request, response] = [test_data.request_hex, test_data.response_hex].map((hex) =>
      Buffer.from(hex, 'hex'),
    );
    return { name: basename(file, '.test.yaml'), test_data, request: request!, response: response! };
  });
  expect(tests).toHaveLength(10);
  return tests;
}

describe.skipIf(lacksUpstreamFixtures())("upstream's files", () => {
  it('are served byte for byte, the later of two with the same request winning', async () => {
    const program = await startProgram(testFolder(), ['--test-folder', join(fixtures, 'tests')]);
    for (const { request, response } of upstreamTests().filter(({ name }) => name !== 'list_opcodes_bad1')) {
      expect(await exchange(program.socketPath, request)).toEqual(response);
    }
    expect((await program.stop()).stderr).toMatch(
      /^warning: list_opcodes_bad1 .*list_opcodes_directauth comes last.*$/,
    );
  });

  it.each(['bytes', 'meaning'] as const)('are all served in sequence, matched by %s', async (match) => {
    const mock = await started({ testFolder: join(fixtures, 'tests'), mode: 'sequential', match });
    for (const { request, response } of upstreamTests())
      expect(await exchange(mock.socketPath, request)).toEqual(response);
    expect(mock.result().state).toBe('passed');
  });

  it('as specs, say that they need a body, but for the one that has none', () => {
    const needy = /^(?!.*list_clients_admin_err)(.*\.spec\.yaml:\d+: spec\.\w+: needs a `body`.*(\n|$)){9}$/;
    expect(() => generateTests([join(fixtures, 'specs')], { uid: 0 })).toThrow(needy);
  });

  it("as specs with a body added, generate upstream's bytes", () => {
    const folder = testFolder();
    for (const { name, request, response } of upstreamTests()) {
      const { spec } = read('specs', `${name}.spec.yaml`);
      spec.request.body = decodeMessage(request, 'request').body;
      spec.response.body = inspectFrame(response, 'response').body;
      writeFileSync(join(folder, `${name}.spec.yaml`), stringify({ spec }));
    }
    const generated = generateTests([folder], { uid: 0 }).map(({ name, test_data }) => ({
      name,
      test_data,
    }));
    expect(generated).toEqual(upstreamTests().map(({ name, test_data }) => ({ name, test_data })));
  });
});
