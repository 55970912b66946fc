import { decodeMessage, encodeRequest } from '@parsec-conformance/codec';
import { createMock, startMock, startRecorder } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';

describe('a mistake in the options', () => {
  it.each([
    [{ cases: 'shipped' }, 'cases: expected a list of paths'],
    [{ mode: 'sequental' }, 'mode: expected one of "hashbag"'],
    [{ match: 'meening' }, 'match: expected one of "bytes"'],
    [{ testfolder: 'tests' }, 'no option "testfolder". Did you mean "testFolder"?'],
    [{ testFolder: 5 }, 'testFolder: expected a path'],
    [{ tests: { spec: {} } }, 'tests: expected YAML text or a list'],
    [{ uid: -1 }, 'uid:'],
    [{ stallMs: '5' }, 'stallMs: expected a number'],
    [{ maxFrameBytes: NaN }, 'maxFrameBytes: expected a number'],
    [{ onRequest: true }, 'onRequest: expected a function'],
    [{ simulate: 'yes' }, 'simulate: expected true or'],
    [{ simulate: { admin: ['a'] } }, '"admin"'],
    [null, 'options: expected object'],
  ])('%j is named', async (options, message) => {
    await expect(startMock(options)).rejects.toMatchObject({
      name: 'UserError',
      message: expect.stringContaining(message),
    });
    expect(() => createMock(options)).toThrow(message);
  });

  it('is named by the recorder, select and load too', async () => {
    await expect(startRecorder({ upstream: 'a', socketPath: 'b' } as never)).rejects.toThrow(
      'testFolder: is missing',
    );
    const mock = createMock();
    expect(() => mock.select({ tests: 'a' } as never)).toThrow('selection: tests:');
    expect(() => mock.select({ tests: [], orderd: true } as never)).toThrow('Did you mean "ordered"?');
    expect(() => mock.select({} as never)).toThrow('expected test, tests or group');
    expect(() => mock.load({ spec: {} } as never)).toThrow('a list of documents');
  });
});

describe('an inline test', () => {
  const header = { opcode: 'PsaGenerateRandom' };
  const request = encodeRequest({ operation: 'PsaGenerateRandom', body: { size: 2 } });
  const specWith = (body: object) => ({
    spec: { name: 'r', request: { header, body: { size: 2n } }, response: { header, body } },
  });

  it.each([Buffer.from([1, 2]), new Uint8Array([0, 1, 2]).subarray(1)])(
    'takes %o as bytes, and a bigint as a number',
    (random_bytes) => {
      const mock = createMock({ tests: [specWith({ random_bytes })] });
      expect(decodeMessage(mock.handle(request), 'response').body).toEqual({ random_bytes: '0102' });
    },
  );

  it('takes Buffers in test_data and in a case', () => {
    const response = Buffer.from('reply');
    expect(createMock({ tests: [{ name: 'a', test_data: { request, response } }] }).handle(request)).toEqual(
      response,
    );
    const call = { operation: 'PsaGenerateRandom', arguments: { size: 5 } };
    const one = {
      id: 'a/b',
      title: 'T',
      level: 'required',
      rule: 'R',
      call,
      response: { body: { random_bytes: response } },
    };
    expect(createMock({ tests: [one] }).tests[0].exchanges[0].choices[0].response.subarray(-5)).toEqual(
      response,
    );
  });

  it('is refused if it contains itself, or a function', () => {
    const cyclic: Record<string, unknown> = {};
    cyclic.self = cyclic;
    expect(() => createMock({ tests: [cyclic] })).toThrow('nest deeper than the limit of 64');
    expect(() => createMock({ tests: [specWith({ random_bytes: () => 1 })] })).toThrow(
      'cannot contain a function',
    );
  });
});
