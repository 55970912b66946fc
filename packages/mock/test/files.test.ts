import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createMock } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { exportOf, ping, testText, writeTests } from './helpers/frames.js';

function load(files: Record<string, string | Buffer>, folder = testFolder()) {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const warnings: string[] = [];
  const mock = createMock({ testFolder: folder, onWarning: (warning) => warnings.push(warning) });
  return { mock, warnings, names: mock.tests.map(({ name }) => name) };
}

const text = `spec:\n  description: пинг\n  request: {header: {opcode: 0x01}}\n${testText(ping)}`;
const [request, response] = [ping.request.toString('base64'), ping.response.toString('base64')];

describe('a test file as people save it', () => {
  it.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['document markers', `%YAML 1.1\n---\n${text}...\n---\n`],
    ['the early key `result`', text.replace('response:', 'result:')],
    [
      'wrapped base64',
      `test_data:\n  request: |\n    ${request.replace(/.{20}/g, '$&\n    ')}\n  response: ${response}`,
    ],
    ['!!binary', `test_data:\n  request: !!binary ${request}\n  response: !!binary ${response}`],
    ['an alias', `shared: &r ${request}\ntest_data: {request: *r, response: ${response}}`],
    [
      'only hex',
      `test_data: {request_hex: ${ping.request.toString('hex')}, response_hex: ${ping.response.toString('hex').toUpperCase()}}`,
    ],
  ])('reads with %s', (_, content) => {
    const { mock, names, warnings } = load({ 'ping.test.yaml': content });
    expect({ names, warnings }).toEqual({ names: ['ping'], warnings: [] });
    expect(mock.handle(ping.request)).toEqual(ping.response);
  });

  it('reads several documents, named by spec.name or by number', () => {
    const [a, b, c] = ['a', 'b', 'c'].map((key) => testText(exportOf(key)));
    const { mock, names } = load({ 'keys.test.yaml': `${a}---\n${b}---\nspec: {name: third}\n${c}` });
    expect(names).toEqual(['keys', 'keys#2', 'third']);
    expect(mock.handle(exportOf('b').request)).toEqual(exportOf('b').response);
  });

  it('finds a name in any script, however its accents are composed', () => {
    const folder = writeTests(testFolder(), { ['clé 鍵'.normalize('NFD')]: ping, 404: exportOf('a') });
    const mock = createMock({ testFolder: folder, suite: { mode: 'sequential', tests: ['clé 鍵', 404] } });
    expect(mock.handle(ping.request)).toEqual(ping.response);
    expect(mock.result().awaited).toEqual(['404']);
  });
});

describe('a test folder', () => {
  it('skips other files, and keeps tests under any YAML name as upstream does', () => {
    const folder = testFolder();
    const other = testText(exportOf('old'));
    mkdirSync(join(folder, 'folder.test.yaml'));
    writeTests(join(folder, 'old'), { old: exportOf('old') });
    symlinkSync('nobody@nowhere', join(folder, '.#ping.test.yaml'));
    const strays = {
      'README.md': '# Tests: [',
      'ping.test.yaml~': other,
      'ping.test.yaml.bak': other,
      '#ping.test.yaml#': other,
      '._ping.test.yaml': Buffer.from([0, 5, 22, 7, 0xff]),
      'ping.spec.yaml': 'spec: {}',
      'compose.yaml': 'services: [',
      'binary.yaml': Buffer.from([0xc3, 0x28]),
    };
    const { names, warnings } = load(
      { ...strays, 'ping.test.yaml': text, 'a.yml': testText(exportOf('a')) },
      folder,
    );
    expect({ names, warnings }).toEqual({ names: ['a', 'ping'], warnings: [] });
  });

  it('lets the last in name order win, and warns with both paths', () => {
    const last = exportOf('k', Buffer.from('last'));
    const { mock, warnings } = load({
      'b.test.yaml': testText(last),
      'a.test.yaml': testText(exportOf('k')),
    });
    expect(mock.handle(last.request)).toEqual(last.response);
    expect(warnings).toEqual([
      expect.stringMatching(/a\.test\.yaml.*b\.test\.yaml.*same request; b comes last/),
    ]);
  });

  it('counts the duplicates past the first twenty', () => {
    const files = Array.from({ length: 30 }, (_, index) => [`${index}.test.yaml`, text]);
    const { warnings } = load(Object.fromEntries(files));
    expect(warnings).toHaveLength(21);
    expect(warnings.at(-1)).toContain('shadow 9 more');
  });

  it('serves the base64 when the hex disagrees, and says so', () => {
    const { mock, warnings } = load({ 'ping.test.yaml': `${testText(ping)}  response_hex: 'ff'\n` });
    expect(mock.handle(ping.request)).toEqual(ping.response);
    expect(warnings).toEqual([expect.stringContaining('ping.test.yaml:4: test_data.response_hex: differs')]);
  });

  const aliases = Array.from(
    { length: 9 },
    (_, at) => `a${at + 1}: &a${at + 1} [${`*a${at}, `.repeat(9)}]\n`,
  );

  it.each([
    [`spec:\n  a: [1\n  b: 2\n${testText(ping)}`, /:3: this is not valid YAML/],
    [`spec:\n\tdescription: x\n${testText(ping)}`, /:2: this is not valid YAML: Tabs/],
    [`${testText(ping)}  request: AAAA`, /:4: this is not valid YAML: Map keys must be unique/],
    [`test_data:\n  response: AAAA\n  request: not base64!`, /:3: test_data.request: expected base64/],
    [`# note\ntest_data:\n  request: ${request}`, /:3: test_data.response: is missing/],
    [`${testText(ping)}---\ntest_data: 5`, /:5: test_data: expected object/],
    ['description: nothing', /:1: test_data: is missing/],
    ['', /:1: this file is empty/],
    [Buffer.from('a: 1\nb: \xe9\n', 'latin1'), /:2: this is not UTF-8/],
    [`a: ${'['.repeat(5000)}`, /:1: values nest deeper/],
    [`a0: &a0 x\n${aliases.join('')}${testText(ping)}`, /:1: .*alias/i],
  ])('names the path, line and cause of bad file %#', (content, cause) => {
    expect(() => load({ 'bad.test.yaml': content })).toThrow(
      new RegExp(`/bad\\.test\\.yaml${cause.source}`, 'i'),
    );
  });

  it('refuses two tests of one name', () => {
    expect(() => load({ 'a.test.yaml': text, 'a.test.yml': text })).toThrow(
      /a\.test\.yml: the name "a" is already/,
    );
  });
});
