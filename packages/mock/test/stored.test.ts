// Specs, test files and suites of format 1 have to mean the same in every later release.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateTests } from '@parsec-conformance/cases';
import { decodeMessage, encodeRequest } from '@parsec-conformance/codec';
import { createMock } from '@parsec-conformance/mock';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { repository } from '../../../test/helpers/cli.js';
import { direct, ping } from './helpers/frames.js';

const stored = (path: string) => join(repository, 'test/stored/mock-1', path);

it('stored specs still generate the stored bytes', () => {
  const generated = generateTests([stored('sign.spec.yaml')], { uid: 0 });
  expect(generated.map(({ name }) => name)).toEqual(['sign', 'refusal']);
  for (const { name, test_data } of generated) {
    expect(test_data).toEqual(parse(readFileSync(stored(`tests/${name}.test.yaml`), 'utf8')).test_data);
  }
});

it('a stored suite still serves its test files in order, by meaning, with its default response', () => {
  const mock = createMock({ testFolder: stored('tests'), suite: stored('suite.yaml') });
  const body = { key_name: 'k', alg: { ecdsa: { hash_alg: 'SHA_256' } }, hash: '00ff' };
  const sign = encodeRequest({ operation: 'PsaSignHash', provider: 1, auth: direct('app'), body });
  const answerTo = (request: Buffer) => decodeMessage(mock.handle(request)!, 'response');

  expect(answerTo(sign).header.status).toBe(1133);
  expect(mock.handle(encodeRequest({ operation: 'Ping', auth: direct('app') }))).toEqual(ping.response);
  expect(answerTo(sign).body).toEqual({ signature: Buffer.from('signed').toString('hex') });
  expect(mock.result()).toMatchObject({ matched: 2, unmatched: 1, awaited: [] });
});
