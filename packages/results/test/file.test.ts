import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { readResults, resultStatusOf, writeResults } from '../src/index.js';
import { kimCell, sample, serviceMatrix } from './samples.js';

const whole = () =>
  sample(
    { node: '.FK', 'go@f0a77d2': null },
    {
      serviceMatrix: serviceMatrix('node', { '1.5.0': '..' }),
      kimMatrix: { cells: [kimCell('1.0.0', '1.5.0')] },
    },
  );

function fileWith(content) {
  const path = join(testFolder(), 'results.json');
  writeFileSync(path, content);
  return path;
}

describe('readResults', () => {
  it('reads what was written, by file or by folder', async () => {
    const folder = testFolder();
    const path = writeResults(folder, whole());
    expect(await readResults(path)).toEqual(whole());
    expect(await readResults(folder)).toEqual(whole());
  });

  it('keeps fields that it does not know, at any depth', async () => {
    const results = { ...whole(), machine: 'arm64' };
    results.results[0].attempts = 2;
    expect(await readResults(fileWith(JSON.stringify(results)))).toEqual(results);
  });

  it('reads a file with only the fields that every producer must write', async () => {
    const least = {
      formatVersion: 1,
      clients: [{ id: 'node', state: 'ran' }],
      cases: [{ id: 'ping', level: 'required', opcodes: [1] }],
      results: [{ client: 'node', case: 'ping', verdict: 'pass' }],
    };
    expect(await readResults(fileWith(JSON.stringify(least)))).toMatchObject({ cases: [{ topic: 'other' }] });
  });

  it('reads a file that PowerShell saved', async () => {
    const text = `\ufeff${JSON.stringify(whole(), undefined, 2).replaceAll('\n', '\r\n')}`;
    expect(await readResults(fileWith(Buffer.from(text, 'utf16le')))).toEqual(whole());
  });

  it('refuses a file cut at any point', async () => {
    const text = readFileSync(writeResults(testFolder(), whole()), 'utf8').trimEnd();
    for (let length = 1; length < text.length; length += 97) {
      await expect(readResults(fileWith(text.slice(0, length)))).rejects.toThrow('is cut short or damaged');
    }
  });

  it.each([
    ['', 'is empty'],
    ['<testsuites/>', 'is not JSON'],
    ['null', 'is not a results file'],
    ['{"name": "a package"}', 'is not a results file'],
    ['{"formatVersion": 2}', 'has formatVersion 2; this version reads 1'],
  ])('says what is wrong with %j', async (text, message) => {
    await expect(readResults(fileWith(text))).rejects.toThrow(message);
  });

  it('names the missing file in a folder', async () => {
    await expect(readResults(testFolder())).rejects.toThrow('results.json: it does not exist');
  });

  it.each([
    ['results.1.verdict', (r) => (r.results[1].verdict = 'skipped')],
    ['no result for node on signing/case-1', (r) => r.results.splice(1, 1)],
    ['two results for node on signing/case-0', (r) => r.results.push(r.results[0])],
    ['go@f0a77d2, which it does not list as having run', (r) => (r.results[0].client = 'go@f0a77d2')],
    ['result for signing/case-2, which it does not list', (r) => r.cases.pop()],
    ['client node twice', (r) => r.clients.push(r.clients[0])],
    ['case signing/case-0 twice', (r) => r.cases.push(r.cases[0])],
    ['shard 3 of 2', (r) => (r.shard = { index: 3, count: 2 })],
    ['no result for node with service 1.5.0 on sign', (r) => r.serviceMatrix.results.pop()],
    ['node with service 9.9.9, which', (r) => (r.serviceMatrix.results[0].service = '9.9.9')],
    ['KIM cell', (r) => r.kimMatrix.cells.push(r.kimMatrix.cells[0])],
  ])('refuses a damaged document: %s', async (message, damage) => {
    const results = whole();
    damage(results);
    await expect(readResults(fileWith(JSON.stringify(results)))).rejects.toThrow(message);
  });
});

it.each([
  ['fail', undefined, 'fail'],
  ['fail', 'cause', 'known'],
  ['pass', 'cause', 'stale'],
  ['unsupported', 'cause', 'stale'],
  ['error', 'cause', 'error'],
])('the status of %s listed under %s is %s', (verdict, knownFailure, status) => {
  expect(resultStatusOf({ verdict, knownFailure })).toBe(status);
});
