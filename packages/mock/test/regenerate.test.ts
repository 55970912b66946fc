import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeTest, formatTestFile, generateTests } from '@parsec-conformance/cases';
import { createMock } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { exportOf, ping } from './helpers/frames.js';
import { runProgram } from './helpers/program.js';

const frames = exportOf('wanted');
const text = formatTestFile(describeTest('a', 'Exports', frames));

function load(content: string) {
  const [folder, warnings] = [testFolder(), [] as string[]];
  writeFileSync(join(folder, 'a.test.yaml'), content);
  return {
    mock: createMock({ testFolder: folder, onWarning: (warning) => warnings.push(warning) }),
    warnings,
  };
}

describe('a test file whose spec was edited', () => {
  it.each([
    [
      'key_name: wanted',
      'key_name: other',
      /a\.test\.yaml:\d+: spec\.request: body\.key_name is other in the spec and wanted in test_data/,
    ],
    ['app_name: app', 'app_name: bob', /auth\.application is bob/],
    [
      /(response:[^]*?status:) 0/,
      '$1 5',
      /spec\.response: header\.status is 5 in the spec and 0 in test_data.*parsec-mock generate/,
    ],
    ['key_name: wanted', 'keyname: other', /keyname: no such field.*test_data is served/],
  ])('from %s to %s serves its stored bytes, with a warning', (from, to, warning) => {
    const { mock, warnings } = load(text.replace(from, to));
    expect(mock.handle(frames.request)).toEqual(frames.response);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  it("is checked even if, like upstream's, it has no bodies", () => {
    const bodiless = text.replace(/ {4}body:\n.*\n/g, '');
    expect(load(bodiless).warnings).toEqual([]);
    expect(load(bodiless.replace('provider: 1', 'provider: 2')).warnings).toEqual([
      expect.stringContaining('header.provider is 2'),
    ]);
  });

  it('takes a new cut_at at once', () => {
    const { mock, warnings } = load(
      text.replace('  response:\n', '  response:\n    delivery: {cut_at: -2}\n'),
    );
    expect([mock.handle(frames.request), warnings]).toEqual([frames.response.subarray(0, -2), []]);
  });

  it('is the only kind that warns: no built-in case does', () => {
    const warnings: string[] = [];
    createMock({
      tests: generateTests([], { uid: 0 }),
      mode: 'sequential',
      onWarning: (warning) => warnings.push(warning),
    });
    expect(warnings).toEqual([]);
  });
});

describe('generate', () => {
  it('keeps a private recording private, in place, elsewhere, or under a public source', async () => {
    const folder = testFolder();
    const modeOf = (name: string) => statSync(join(folder, name)).mode & 0o777;
    writeFileSync(join(folder, 'a.test.yaml'), text, { mode: 0o600 });
    await runProgram(folder, ['generate', 'a.test.yaml', '--out', '.']);
    await runProgram(folder, ['generate', 'a.test.yaml', '--out', 'copy']);
    expect([modeOf('a.test.yaml'), modeOf('copy/a.test.yaml')]).toEqual([0o600, 0o600]);
    chmodSync(join(folder, 'a.test.yaml'), 0o644);
    expect((await runProgram(folder, ['generate', 'a.test.yaml', '--out', 'copy'])).exitCode).toBe(0);
    expect(modeOf('copy/a.test.yaml')).toBe(0o600);
  });

  function largeSpec(extra: object = {}) {
    const header = { opcode: 'PsaCipherEncrypt', provider: 1 };
    const request = {
      header,
      body: { key_name: 'k', alg: 'CTR', plaintext: { length: 3_000_000 } },
      ...extra,
    };
    return JSON.stringify({
      spec: { request, response: { header, body: { ciphertext: { length: 3_000_016 } }, ...extra } },
    });
  }

  it('leaves the hex out of a large file, so that the mock can load it', async () => {
    const folder = testFolder();
    writeFileSync(join(folder, 'big.spec.yaml'), largeSpec());
    await runProgram(folder, ['generate', '.', '--out', 't']);
    const { mock, warnings } = load(readFileSync(join(folder, 't/big.test.yaml'), 'utf8'));
    expect([mock.tests[0].exchanges[0].choices[0].response.length, warnings]).toEqual([3_000_057, []]);
  });

  it('writes nothing if one file would still be too large', async () => {
    const folder = testFolder();
    writeFileSync(join(folder, 'a.spec.yaml'), JSON.stringify({ spec: describeTest('a', '', ping).spec }));
    writeFileSync(join(folder, 'big.spec.yaml'), largeSpec({ body_bytes: { length: 4_000_000 } }));
    const { exitCode, stderr } = await runProgram(folder, ['generate', '.', '--out', 't']);
    expect([exitCode, stderr, existsSync(join(folder, 't'))]).toEqual([
      2,
      expect.stringContaining('the limit is 16777216'),
      false,
    ]);
  });
});
