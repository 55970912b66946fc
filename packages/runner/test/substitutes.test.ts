import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { idMatcher, loadCases } from '@parsec-conformance/cases';
import { describe, expect, it } from 'vitest';
import { variantsOf } from '../../../test/fixtures/variants.js';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { type Edit, editedClient, verdictsOf } from './edited-client.js';

const dropMethod = (name: string): Edit => ['client.js', `async ${name}(`, `async no_${name}(`];
const statusLine = /const status = (.*);/;
const zeroFill = /if \(next\.done\)\s+throw .*/;
const cases = loadCases();

it('a correct client passes every case on every substitute', async () => {
  const variants = cases.flatMap(variantsOf).map(({ testCase }) => testCase);
  const verdicts = await verdictsOf('node', variants);
  expect(verdicts.size).toBeGreaterThan(1000);
  expect([...verdicts].filter(([, verdict]) => verdict !== 'pass')).toEqual([]);
});

describe('a planted bug fails the same cases on every substitute', () => {
  const bugs: [name: string, patterns: string[], ...edits: Edit[]][] = [
    [
      'a status is cut to 8 bits',
      ['statuses/unknown', 'statuses/code/11[45]0'],
      ['frames.js', statusLine, 'const status = $1 & 255;'],
    ],
    ['a longer header is refused', ['headers/size'], ['frames.js', /size < (\w+)/, 'size !== $1']],
    [
      'only the low byte of the opcode is checked',
      ['headers/opcode'],
      ['frames.js', /readUInt32LE(\(\w+\.opcode\))/, 'readUInt8$1'],
    ],
    [
      'the opcode is checked before the status',
      ['statuses/as-ping'],
      ['frames.js', statusLine, 'const status = header[22] === request.opcode ? $1 : 0;'],
    ],
    [
      'a reply that is cut short is filled with zeros',
      ['delivery/cut/header', 'delivery/cut/body/last-byte', 'headers/wrong-size/65535'],
      ['transport.js', zeroFill, 'if (next.done) { chunks.push(Buffer.alloc(count)); break; }'],
    ],
    [
      'the body is whatever has arrived',
      ['delivery/cut/body', 'delivery/padded', 'headers/length/*-over'],
      ['frames.js', 'return read(length)', 'return read(0, true)'],
      ['transport.js', 'async (count) => {', 'async (count, rest) => { if (rest) return unread;'],
    ],
    [
      'names are trimmed',
      ['values/name/*/spaces', 'values/name/*/controls', 'values/name/*/path'],
      [
        'service.js',
        'encodeBody(opcode, message)',
        'encodeBody(opcode, { ...message, key_name: message.key_name?.trim() })',
      ],
      ['core-client.js', /\)\)\.clients;/, ')).clients.map((name) => name.trim());'],
      ['core-client.js', '.map(readKey)', '.map((key) => readKey({ ...key, name: key.name.trim() }))'],
    ],
    [
      'the length of the credentials is cut to 8 bits',
      ['auth/direct/2*', 'auth/direct/one-byte', 'auth/jwt-svid'],
      ['frames.js', /(writeUInt16LE\(\w+\.bytes\.length)/, '$1 & 255'],
    ],
    [
      'every call goes to provider 1',
      ['discovery/select/provider/given-2', 'discovery/select/provider/only-*', 'discovery/select/both'],
      ['service.js', /\{\s+opcode,\s+provider,/, '{ opcode, provider: provider && 1,'],
    ],
    ['any scheme is taken for unix', ['endpoint'], ['transport.js', /protocol \+ host === .unix:./, 'true']],
  ];

  it.each(bugs)('%s', async (_, patterns, ...edits) => {
    const written = cases.filter(({ id }) => patterns.some((pattern) => idMatcher(pattern)(id)));
    const variants = written.flatMap(variantsOf);
    const verdicts = await verdictsOf(editedClient(...edits), [
      ...written,
      ...variants.map(({ testCase }) => testCase),
    ]);
    expect(variants.map(({ testCase }) => verdicts.get(testCase.id))).toContain('fail');
    const disagreeing = variants.filter(
      (one) => verdicts.get(one.testCase.id) !== verdicts.get(one.written.id),
    );
    expect(disagreeing.map(({ testCase }) => testCase.id)).toEqual([]);
  });
});

describe('a client that drops an operation', () => {
  const command = (name: string, client: string, cwd: string, ...args: string[]) =>
    cli([name, '--client', client, '--json', ...args], { cwd });

  it('runs the cases that only use it as a carrier, and its results say on what', async () => {
    const client = editedClient(dropMethod('destroyKey'), dropMethod('generateRandom'));
    const selection = ['keys/destroy/existing', 'statuses/code/1', 'statuses/code/2'].flatMap((id) => [
      '--case',
      id,
    ]);
    const { stdout } = await command('run', client, testFolder(), ...selection);
    expect(JSON.parse(stdout).results.map((one) => [one.case, one.verdict, one.substitutes])).toEqual([
      ['keys/destroy/existing', 'unsupported', undefined],
      ['statuses/code/2', 'pass', undefined],
      ['statuses/code/1', 'pass', { PsaDestroyKey: 'PsaExportKey' }],
    ]);
  });

  it('cannot get a bug in it past the gate that way', async () => {
    const cwd = testFolder();
    writeFileSync(join(cwd, 'suite.yaml'), 'cases: [values/name/sent/spaces]');
    const trimsName: Edit = ['client.js', /async destroyKey\((\w+).*/, '$& $1 = $1.trim();'];
    const gate = (client: string, ...args: string[]) =>
      command('gate', client, cwd, '--suite', 'suite.yaml', ...args);
    const buggy = editedClient(trimsName);
    expect((await gate(buggy)).exitCode).toBe(1);
    expect((await gate(buggy, '--update')).exitCode).toBe(0);

    const dropped = await gate(
      editedClient(dropMethod('destroyKey')),
      '--known-failures',
      'known-failures.yaml',
    );
    expect(dropped.exitCode).toBe(1);
    expect(dropped.stdout).toContain('newly unsupported');
  });
});
