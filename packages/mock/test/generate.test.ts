import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import {
  describeTest,
  formatTestFile,
  generateTests,
  parseYaml,
  parseYamlFast,
} from '@parsec-conformance/cases';
import { createMock } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { testFolder } from '../../../test/helpers/cli.js';
import { exportOf, ping } from './helpers/frames.js';
import { runProgram } from './helpers/program.js';

const spec = `spec:
  description: One operation
  request:
    header: { opcode: 0x09, content_length: auto, auth_length: auto }
    body: { provider_id: 1 }
    auth: { type: direct, app_name: é }
  response:
    header: { opcode: ListOpcodes, content_length: 500, auth_length: auto, session_handle: 0xFFFFFFFFFFFFFFFE }
    body: { opcodes: [1, 3] }
`;

function generateFrom(text: string) {
  const path = join(testFolder(), 'one.spec.yaml');
  writeFileSync(path, text);
  return generateTests([path], { uid: 1000 });
}

describe('a spec', () => {
  it.each(['response', 'result'])('with its reply under %s gives the bytes that it describes', (key) => {
    const [test] = generateFrom(spec.replace('response:', `${key}:`));
    // Worked out from the header table. `auth` leaves auth_type 0, and the forced length stays.
    const request =
      '10a7c05e 1e00 0100 0000 00 0000000000000000 00 00 00 02000000 0200 09000000 0000 0000 0801 c3a9';
    const response =
      '10a7c05e 1e00 0100 0000 00 feffffffffffffff 00 00 00 f4010000 0000 09000000 0000 0000 0a020103';
    expect(test?.test_data.request_hex).toBe(request.replaceAll(' ', ''));
    expect(test?.test_data.response_hex).toBe(response.replaceAll(' ', ''));
    expect(Buffer.from(test!.test_data.response, 'base64').toString('hex')).toBe(
      test?.test_data.response_hex,
    );
    expect(Object.keys(test!.spec)).toEqual(['description', 'request', 'response']);
  });

  it('needs no body where the message has no fields, or is a refusal', () => {
    const [test] = generateFrom(
      'spec:\n  request: {header: {opcode: 1}}\n  response: {header: {opcode: 1, status: 21}}',
    );
    expect(test?.test_data.request_hex).toBe(ping.request.toString('hex'));
    expect(test?.test_data.response_hex).toHaveLength(72);
  });

  it.each([
    [
      'body: { provider_id: 1 }',
      'body_description: provider 1',
      ':4: spec.request: needs a `body` with the fields of the ListOpcodes request (provider_id)',
    ],
    ['provider_id', 'provider', ':5: spec.request.body.provider: no such field'],
    [
      'opcode: 0x09',
      'opcode: 0x09, provider: 256',
      ':4: spec.request.header.provider: expected a whole number from 0 to 255',
    ],
    ['opcode: 0x09', 'opcode: 99', ':5: spec.request.body: opcode 99 is not an operation'],
    [
      'content_length: auto',
      'content_length: some',
      ':4: spec.request.header.content_length: expected a number or auto',
    ],
    [', app_name: é', '', ':6: spec.request.auth.app_name: is missing'],
    ['  response:', '  reply:', ':2: spec.response: is missing'],
    [
      'spec:',
      'spec: {name: ../up, request: {raw: "00"}, response: {raw: ""}}\n---\nspec:',
      ':1: spec.name: cannot be the name of a file',
    ],
  ])('with %j as %j is explained', (from, to, message) => {
    expect(() => generateFrom(spec.replace(from, to))).toThrow(`one.spec.yaml${message}`);
  });

  it('that is worked out from any bytes gives those bytes back', () => {
    const damaged = (valid: Buffer) =>
      fc
        .tuple(fc.array(fc.tuple(fc.nat(valid.length - 1), fc.nat(255)), { maxLength: 2 }), fc.nat(200))
        .map(([changes, length]) => {
          const bytes = Buffer.from(valid);
          for (const [offset, value] of changes) bytes[offset] = value;
          return bytes.subarray(0, length + 1);
        });
    const valid = exportOf('0123');
    const survives = fc.property(damaged(valid.request), damaged(valid.response), (request, response) => {
      const test = describeTest('one', 'Damaged', { request, response });
      const withoutData = formatTestFile(test).replace(/^test_data:[^]*/m, '');
      const mock = createMock({ mode: 'hashbag' });
      mock.load(withoutData, 'one');
      expect(mock.handle(request)).toEqual(response);
    });
    fc.assert(survives, { seed: 2, numRuns: 300 });
  });

  it('is written so that YAML 1.1 reads it as 1.2 does', () => {
    for (const name of ['yes', '0123', '1_000', '1:30', '1e3', '2021-03-02']) {
      const text = formatTestFile(describeTest('one', name, exportOf(name)));
      expect(parse(text, { version: '1.1' })).toEqual(parse(text));
    }
  });
});

it.each([
  '0x1E',
  '-0x1',
  '0o17',
  '017',
  '0b11',
  '1_000',
  '1e3',
  '10e5',
  '.5',
  '~',
  'Yes',
  'True',
  '2021-03-02',
  '18446744073709551615',
  '{<<: {b: 1}}',
  '"\\u00e9"',
  '|\n  a\n  b',
])('the fast parser reads %j as the full one does', (scalar) => {
  const read = (parser: typeof parseYaml) =>
    parser(`a: ${scalar}\n---\n---\nb: 1`, 'f').map((one) => [one.value, one.locate(['b'])]);
  expect(read(parseYamlFast)).toEqual(read(parseYaml));
});

describe('generate', () => {
  it('names every spec that needs a body at once, and writes nothing', async () => {
    const folder = testFolder();
    writeFileSync(join(folder, 'good.spec.yaml'), spec);
    for (const name of ['a', 'b'])
      writeFileSync(join(folder, `${name}.spec.yaml`), spec.replace(/.*opcodes:.*/, ''));
    const { exitCode, stderr } = await runProgram(folder, ['generate', '.']);
    expect([exitCode, stderr]).toEqual([
      2,
      expect.stringMatching(/a\.spec\.yaml:8.*needs a `body`.*\nb\.spec\.yaml:8/),
    ]);
    expect(existsSync(join(folder, 'generator_output'))).toBe(false);
  });

  it('exports a case as files that the mock serves, and as the same in JSON', async () => {
    const folder = testFolder();
    const call = { operation: 'PsaExportKey', arguments: { key_name: 'k' } };
    const steps = [
      { call, response: { body: { data: '6b' } }, delivery: { delay_ms: 5 } },
      { call, response: { body: { data: '6b' } }, delivery: { cut_at: -1 }, outcome: { error: 'any' } },
    ];
    const client = { auth: { type: 'direct', application: 'app' } };
    const one = { id: 'mine/key', title: 'Export', level: 'required', rule: 'A rule.', client, steps };
    writeFileSync(join(folder, 'case.json'), JSON.stringify({ ...one, discovery: { Ping: { status: 4 } } }));
    const { tests } = JSON.parse(
      (await runProgram(folder, ['generate', 'case.json', '--json', '--out', 'out'])).stdout,
    );

    const names = ['mine__key--Ping', 'mine__key--step1', 'mine__key--step2', 'usual-service--Ping'];
    expect(tests.slice(0, 4).map(({ name }: { name: string }) => name)).toEqual(names);
    expect(readdirSync(join(folder, 'out'))).toHaveLength(tests.length);
    for (const { name, ...content } of tests) {
      expect(parse(readFileSync(join(folder, 'out', `${name}.test.yaml`), 'utf8'))).toEqual(content);
    }
    expect(tests[1].case).toMatchObject({
      id: 'mine/key',
      step: 1,
      call,
      outcome: [{ result: { data: '6b' } }],
    });
    const mock = createMock({
      testFolder: join(folder, 'out'),
      suite: { mode: 'sequential', tests: names.slice(1, 3) },
    });
    const { request, response } = exportOf('k');
    expect(mock.activeTests[0]?.exchanges[0]?.delivery).toEqual({ delay_ms: 5 });
    expect([mock.handle(request), mock.handle(request)]).toEqual([response, response.subarray(0, -1)]);
  });

  it('gives every shipped case a spec that makes its bytes', () => {
    const tests = generateTests([], { uid: 1000 });
    const small = tests.filter(
      ({ test_data }) => test_data.request.length + test_data.response.length < 10_000,
    );
    const mock = createMock({
      mode: 'remote_control',
      tests: small.map(({ name, spec }) => ({ name, spec })),
    });
    for (const { name, test_data } of small) {
      mock.select(name);
      expect(mock.handle(Buffer.from(test_data.request, 'base64'))?.toString('hex'), name).toBe(
        test_data.response_hex,
      );
    }
    expect(small.length).toBeGreaterThan(0.9 * tests.length);
  });
});
