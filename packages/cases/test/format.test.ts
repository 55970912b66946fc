import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeMessage, toHex } from '@parsec-conformance/codec';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import {
  compileCases,
  loadCases,
  parseYaml,
  planDelivery,
  requestBytes,
  responseBytes,
} from '../src/index.js';

const head = 'id: t/one\ntitle: T\nlevel: required\nrule: R\n';
const ping = 'call: { operation: Ping }\n';
const compile = (text: string) => compileCases(parseYaml(text, 'f.yaml'));
const step = (text: string) => compile(head + text)[0].steps[0];
const hashOf = (input: string) =>
  step(`call: { operation: PsaHashCompute, arguments: { input: ${input} } }`).call.arguments.input;

describe('defaults', () => {
  it('follow from the client and the call', () => {
    expect(
      step(
        'call: { operation: PsaExportKey, arguments: { key_name: k } }\nresponse: { body: { data: "AB" } }',
      ),
    ).toMatchObject({
      request: {
        sent: 'always',
        provider: [1],
        auth: [{ type: 'direct', application: 'conformance' }],
        body: [{ key_name: 'k' }],
      },
      outcome: [{ result: { data: 'ab' } }],
    });
  });

  it('send core operations to provider 0, and let discovery go without credentials', () => {
    expect(step('call: { operation: ListKeys }').request).toMatchObject({
      provider: [0],
      auth: [{ type: 'direct' }],
    });
    expect(step(ping).request.auth).toMatchObject([{ type: 'none' }, { type: 'direct' }]);
  });

  it('expect the status of a refusal', () => {
    expect(step(`${ping}response: { status: AdminOperation }`).outcome).toEqual([{ status: 21 }]);
  });
});

describe('values', () => {
  it.each([
    ['{ text: é }', 'c3a9'],
    ['{ base64: AP8= }', '00ff'],
    ['{ join: ["04", { text: a }] }', '0461'],
    // Stored cases and recorded verdicts rest on these bytes staying as they are.
    ['{ length: 4, seed: 1 }', '2f169f9b'],
  ])('%s', (form, hex) => expect(hashOf(form)).toBe(hex));

  it('keep 64 bits exact, in decimal or hex', () => {
    for (const size of ['18446744073709551615', '0xffffffffffffffff']) {
      const bytes = requestBytes(
        step(`call: { operation: PsaGenerateRandom, arguments: { size: ${size} } }`),
        0,
      );
      expect(decodeMessage(bytes, 'request').body).toEqual({ size: '18446744073709551615' });
    }
  });
});

describe('tables', () => {
  it('give every combination, with whole values, text and optional columns', () => {
    const cases = compile(`
id: t/\${a}-$b
title: costs $$$b
level: required
rule: R
call: { operation: ListOpcodes, arguments: { provider_id: $b } }
delivery: $delivery?
table:
  - [{ a: x }, { a: y, delivery: { delay_ms: 5 } }]
  - [{ b: 1 }, { b: 2 }]`);
    expect(cases.map(({ id }) => id)).toEqual(['t/x-1', 't/x-2', 't/y-1', 't/y-2']);
    expect(cases[3]).toMatchObject({
      title: 'costs $2',
      steps: [{ call: { arguments: { provider_id: 2 } }, delivery: { delay_ms: 5 } }],
    });
    expect(cases[0].steps[0].delivery.delay_ms).toBeUndefined();
  });
});

describe('the wire', () => {
  it('echoes provider and session, and applies what is forced', () => {
    const { response } = step(
      `${ping}response: { header: { flags: 3 }, header_extension: "aabb", body_bytes: "7801" }\noutcome: { error: any }`,
    );
    const message = decodeMessage(
      responseBytes('Ping', response, { provider: 4, session_handle: '77' }),
      'response',
    );
    expect(message).toMatchObject({
      header: { provider: 4, session_handle: '77', flags: 3, header_size: 32, content_length: 2 },
      header_extension: 'aabb',
    });
  });

  it.each([
    [{}, [[0, '0102030405']]],
    [{ cut_at: 0 }, [[0, '']]],
    [{ cut_at: -1, padding: 'ff', delay_ms: 7 }, [[7, '01020304ff']]],
    [
      { split_at: [4, 1, 99], gap_ms: 3 },
      [
        [0, '01'],
        [3, '020304'],
        [3, '05'],
      ],
    ],
    [
      { piece_bytes: 3 },
      [
        [0, '010203'],
        [10, '0405'],
      ],
    ],
  ])('delivers %j', (delivery, pieces) => {
    expect(
      planDelivery(Buffer.from([1, 2, 3, 4, 5]), delivery).map(({ waitMs, bytes }) => [waitMs, toHex(bytes)]),
    ).toEqual(pieces);
  });
});

describe('a bad case names its line and cause', () => {
  const rows = (count: number) => `[${Array.from({ length: count }, (_, n) => `{ n: ${n} }`).join()}]`;
  it.each([
    [`${ping}respones: {}`, 'f.yaml:6: respones: no such field.'],
    ['', 'f.yaml:1: call: is missing.'],
    ['call: { operation: Pong }', 'f.yaml:5: call.operation: expected the name of an operation'],
    [
      'call:\n  operation: PsaSignHash\n  arguments:\n    hash: 1234',
      'f.yaml:8: call.arguments.hash: expected bytes as hex, in quotes.',
    ],
    [`${ping}response: { status: Nope }`, 'f.yaml:6: response.status: expected a status number or name.'],
    [
      `${ping}response: { header: { provider: 256 } }`,
      'f.yaml:6: response.header.provider: expected a whole number from 0 to 255.',
    ],
    [`${ping}outcome: [{ eror: any }]`, 'f.yaml:6: outcome[0].eror: no such field.'],
    [`${ping}delivery: { cut_at: 3 }`, 'outcome: is needed'],
    [
      'call: { operation: PsaDestroyKey }\nclient: { provider: auto }',
      'request.provider: is needed, because client.provider is auto',
    ],
    [`steps: [{ ${ping.trim()} }]\nresponse: {}`, 'f.yaml:6: response: belongs inside one of the steps.'],
    [`${ping}formatVersion: 2`, 'this release reads format 1 only'],
    [`${ping}title: again`, 'f.yaml:6: this is not valid YAML: Map keys must be unique.'],
    [
      `${ping}book: $pgae\ntable: [{ page: a }]`,
      'f.yaml:6 (row 1): book: a row of the table has no column "pgae".',
    ],
    [`${ping}table: ${rows(2)}`, 'f.yaml:1 (row 2): the id t/one is already used at f.yaml:1 (row 1).'],
    [`${ping}table: [${rows(100)}, ${rows(101)}]`, 'table: expands to 10100 cases; the limit is 10000.'],
    [
      'call: { operation: PsaHashCompute, arguments: { input: { length: 99999999999 } } }',
      'asks for 99999999999 bytes; the limit is 4194304',
    ],
    ['call: { operation: PsaHashCompute, arguments: { input: { base64: "a!b" } } }', 'expected base64'],
  ])('%#: %j', (text, message) => expect(() => compile(head + text)).toThrow(message));
});

describe('hostile YAML is refused', () => {
  const bomb = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`).join(
    '\n',
  );
  it.each([
    ['an alias bomb', `a0: &a0 [x]\n${bomb}`, /f\.yaml:1: aliases expand past the limit of \d+/],
    ['an alias inside itself', 'a: &a [*a]', /nest deeper|alias/i],
    ['deep brackets', '['.repeat(1_000_000), /f\.yaml:1: values nest deeper than the limit of 64/],
    ['deep blocks', '- '.repeat(100_000), /nest deeper/],
  ])('%s', (_, text, message) => expect(() => parseYaml(text, 'f.yaml')).toThrow(message));
});

describe('files as people save them', () => {
  it('may quote the format version', () => {
    expect(compile(`formatVersion: '1'\n${head}${ping}`)).toHaveLength(1);
  });

  it.each([
    [`\`\`\`yaml\n${head}${ping}\`\`\`\n`, '``` lines'],
    [head.replace('id: ', 'id:\u00a0') + ping, 'no-break spaces'],
  ])('get a remedy for what pasting left behind: %#', (text, remedy) => {
    expect(() => compile(text)).toThrow(expect.objectContaining({ remedy: expect.stringContaining(remedy) }));
  });

  it('do not lose their cases in silence when they are empty', () => {
    const folder = testFolder();
    writeFileSync(join(folder, 'whole.yaml'), head + ping);
    writeFileSync(join(folder, 'cut.yaml'), '');
    expect(() => loadCases([folder])).toThrow('cut.yaml contains no case.');
  });
});
