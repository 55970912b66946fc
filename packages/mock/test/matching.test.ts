import { decodeMessage, encodeFrame, encodeRequest } from '@parsec-conformance/codec';
import { createMock } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { direct, exportOf, inline, ping } from './helpers/frames.js';

function signing(hash_alg: string, key_name = 'k') {
  const body = { key_name, alg: { ecdsa: { hash_alg } }, hash: '00ff' };
  return encodeRequest({ operation: 'PsaSignHash', provider: 1, auth: direct('app'), body });
}

/** PsaExportKey for the key "a", with the body's bytes as given. */
function exportWritten(bodyHex: string, header = {}, application = 'app') {
  return encodeFrame({
    header: { opcode: 12, provider: 1, auth_type: 1, ...header },
    body: Buffer.from(bodyHex, 'hex'),
    auth: Buffer.from(application),
  });
}

const a = exportOf('a');

describe('a request that matches nothing', () => {
  it('names the nearest test among many, and only the field that differs', () => {
    const others = Array.from({ length: 300 }, (_, index) => [
      `other-${index}`,
      { ...ping, request: signing('SHA_512', `key-${index}`) },
    ]);
    const tests = { ping, sign: { ...ping, request: signing('SHA_256') }, ...Object.fromEntries(others) };
    const mock = createMock({ tests: inline(tests) });
    expect(mock.handle(signing('SHA_384'))).toBeUndefined();
    expect(mock.result().mismatches[0]?.nearest).toEqual({
      test: 'sign',
      differences: [{ path: 'body.alg.ecdsa.hash_alg', expected: 'SHA_256', actual: 'SHA_384' }],
    });
  });

  it.each([
    ['header.opcode', ping.request, '12 (PsaExportKey)', '1 (Ping)'],
    ['header.provider', exportWritten('0a0161', { provider: 2 }), '1', '2'],
    ['header.auth_type', exportWritten('0a0161', { auth_type: 0 }), '1', '0'],
    ['auth.application', exportWritten('0a0161', {}, 'other'), 'app', 'other'],
    ['body.key_name', exportOf('longer').request, 'a', 'longer'],
  ])('names %s', (path, request, expected, actual) => {
    const mock = createMock({ tests: inline({ a }) });
    mock.handle(request);
    expect(mock.result().mismatches[0]?.nearest?.differences).toEqual([{ path, expected, actual }]);
  });

  it.each([
    ['header_size', 36],
    ['content_length', 4],
    ['auth_length', 4],
    ['magic_number', 1],
  ])('names a wrong %s, which makes the frame incomplete', (field, value) => {
    const mock = createMock({ tests: inline({ ping, a, b: exportOf('b') }) });
    mock.handle(exportWritten('0a0161', { [field]: value }));
    expect(mock.result().mismatches[0]?.nearest).toMatchObject({
      test: 'a',
      differences: [{ path: `header.${field}`, actual: String(value) }],
    });
  });

  it('names a length that leaves the end of it out', () => {
    const mock = createMock({ tests: inline({ a }) });
    mock.handle(exportWritten('0a0161', {}, 'ap'));
    expect(mock.result().mismatches[0]?.nearest?.differences).toEqual([
      { path: 'header.auth_length', expected: '3', actual: '2' },
      { path: 'auth.application', expected: 'app', actual: 'ap' },
    ]);
  });

  it('says when it belongs to a test whose turn has not come', () => {
    const mock = createMock({ tests: inline({ ping, a }), mode: 'sequential' });
    expect(mock.handle(a.request)).toBeUndefined();
    expect(mock.result().mismatches[0]).toMatchObject({
      problem: 'this is the request of a, which is not expected now',
      nearest: { test: 'ping' },
    });
  });

  it('says when only the encoding differs', () => {
    const mock = createMock({ tests: inline({ a }) });
    expect(mock.handle(exportWritten('0a810061'))).toBeUndefined();
    expect(mock.result().mismatches[0]?.nearest?.differences[0]?.path).toBe('encoding');
  });

  it('says why bytes are not a frame', () => {
    const mock = createMock({ tests: inline({ a }) });
    expect(mock.handle(Buffer.from('GET / HTTP/1.1\r\n'))).toBeUndefined();
    expect(mock.result().mismatches[0]?.problem).toContain('magic_number');
  });
});

describe('matching by meaning', () => {
  const byMeaning = (tests: Parameters<typeof inline>[0]) =>
    createMock({ tests: inline(tests), match: 'meaning' });

  it.each([
    ['a length in two bytes', exportWritten('0a810061')],
    ['an unknown field', exportWritten('0a01617801')],
    ['a field given twice', exportWritten('0a01620a0161')],
    ['a status and flags', exportWritten('0a0161', { status: 5, flags: 1 })],
  ])('takes %s, as matching by bytes does not', (_, request) => {
    expect(byMeaning({ a }).handle(request)).toEqual(a.response);
    expect(createMock({ tests: inline({ a }) }).handle(request)).toBeUndefined();
  });

  it.each([
    ['key', exportWritten('0a0162')],
    ['application', exportWritten('0a0161', {}, 'other')],
    ['provider', exportWritten('0a0161', { provider: 2 })],
    ['version', exportWritten('0a0161', { major_version_number: 2 })],
    ['auth type', exportWritten('0a0161', { auth_type: 0 })],
  ])('refuses another %s', (_, request) => {
    expect(byMeaning({ a }).handle(request)).toBeUndefined();
  });

  it('echoes a session that the test does not set', () => {
    const session_handle = '18446744073709551615';
    const response = byMeaning({ a }).handle(exportWritten('0a0161', { session_handle }));
    expect(decodeMessage(response!, 'response').header.session_handle).toBe(session_handle);
  });

  it('takes discovery with credentials or without, but not with the wrong ones', () => {
    const pingAs = (name: string) => encodeRequest({ operation: 'Ping', auth: direct(name) });
    expect(byMeaning({ ping }).handle(pingAs('anyone'))).toEqual(ping.response);
    const mock = byMeaning({ ping: { ...ping, request: pingAs('app') } });
    expect(mock.handle(ping.request)).toEqual(ping.response);
    expect(mock.handle(pingAs('other'))).toBeUndefined();
  });
});

describe('the history', () => {
  it('keeps the latest 1,000 requests and counts the rest', () => {
    const mock = createMock({ tests: inline({ ping }) });
    for (let count = 0; count < 2500; count += 1) mock.handle(ping.request);
    const { requests, dropped } = mock.received();
    expect(requests.map(({ number }) => number)).toEqual(Array.from({ length: 1000 }, (_, at) => 1501 + at));
    expect(dropped).toBe(1500);
    expect(mock.result().matched).toBe(2500);
  });

  it('keeps fewer when they are large', () => {
    const large = { ...ping, request: encodeFrame({ header: { opcode: 99 }, body: Buffer.alloc(5 << 20) }) };
    const mock = createMock();
    for (let count = 0; count < 8; count += 1) mock.handle(large.request);
    expect(mock.received({ limit: 0 }).dropped).toBe(2);
    expect(mock.result()).toMatchObject({ unmatched: 8, mismatches: { length: 1 } });
  });

  it('is not changed by a caller that reuses its buffer', () => {
    const mock = createMock({ tests: inline({ ping }) });
    const request = Buffer.from(ping.request);
    mock.handle(request)?.fill(0);
    request.fill(0);
    expect(mock.received().requests[0]?.request?.operation).toBe('Ping');
    expect(mock.handle(ping.request)).toEqual(ping.response);
  });
});
