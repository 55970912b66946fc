import { compileCases, parseYaml } from '@parsec-conformance/cases';
import { decodeMessage, encodeFrame, encodeRequest, fromHex } from '@parsec-conformance/codec';
import { describe, expect, it } from 'vitest';
import { judge } from '../src/judge/judge.js';

const app = { type: 'direct', application: 'conformance' };
const sign = `call: { operation: PsaSignHash, arguments: { key_name: k, alg: { ecdsa: { hash_alg: SHA_256 } }, hash: "ab" } }
response: { body: { signature: "cd" } }
`;
const body = { key_name: 'k', alg: { ecdsa: { hash_alg: 'SHA_256' } }, hash: 'ab' };
const signed = { outcome: 'returned', result: { signature: 'cd' } };
const failed = { outcome: 'failed', message: 'no' };

const arrival = (role: string, bytes: Buffer) => ({ role, bytes, message: decodeMessage(bytes, 'request') });
const request = (changes = {}, role = 'call') =>
  arrival(role, encodeRequest({ operation: 'PsaSignHash', provider: 1, auth: app, body, ...changes }));
const discovery = (changes = {}, role = 'discovery') =>
  request({ operation: 'ListProviders', provider: 0, body: {}, ...changes }, role);

function verdictOn(text: string, arrivals, ending, strays = []) {
  const [{ client, steps }] = compileCases(
    parseYaml(`id: t/t\ntitle: T\nlevel: required\nrule: R\n${text}`, 'f'),
  );
  const { verdict, message } = judge({
    step: steps[0],
    client,
    uid: 1000,
    traffic: { arrivals, strays },
    ending,
    otherDifferences: [],
  });
  return message === undefined ? verdict : `${verdict}: ${message}`;
}

describe('passes', () => {
  it.each([
    ['the plain request', [request()]],
    [
      'discovery before and after, with credentials or none',
      [discovery(), request(), discovery({ auth: { type: 'none' } })],
    ],
    [
      'header fields that the service ignores',
      [request({ header: { flags: 1, session_handle: 77, status: 5 } })],
    ],
    [
      'another encoding of the same body',
      [
        arrival(
          'call',
          encodeFrame({
            header: { opcode: 4, provider: 1, auth_type: 1 },
            body: fromHex('1a01ab780112062204' + '0a0210070a016b'),
            auth: Buffer.from('conformance'),
          }),
        ),
      ],
    ],
  ])('%s', (_, arrivals) => expect(verdictOn(sign, arrivals, signed)).toBe('pass'));

  it('a second try after a broken reply', () => {
    expect(
      verdictOn(`${sign}delivery: { cut_at: 3 }\noutcome: { error: any }`, [request(), request()], failed),
    ).toBe('pass');
  });

  it('any listed choice of provider and credentials, with the uid that the adapter has', () => {
    const text = `${sign}request: { provider: [2, 3], auth: [{ type: none }, { type: unix_peer }] }`;
    expect(verdictOn(text, [request({ provider: 3, auth: { type: 'unix_peer', uid: 1000 } })], signed)).toBe(
      'pass',
    );
    expect(verdictOn(text, [request({ provider: 3, auth: { type: 'unix_peer', uid: 0 } })], signed)).toBe(
      'fail: auth.uid: expected 1000, got 0',
    );
  });
});

describe('fails a wrong request, though the result is right', () => {
  it.each([
    [
      [request({ body: { ...body, alg: { ecdsa: { hash_alg: 'SHA_384' } } } })],
      'body.alg.ecdsa.hash_alg: expected SHA_256, got SHA_384',
    ],
    [[request({ provider: 0 })], 'header.provider: expected 1, got 0'],
    [[request({ header: { reserved: 1 } })], 'header.reserved: expected 0, got 1'],
    [[request({ header: { minor_version_number: 1 } })], 'header.minor_version_number: expected 0, got 1'],
    [
      [request({ auth: { ...app, application: 'Conformance' } })],
      'auth.application: expected conformance, got Conformance',
    ],
    [
      [request({ auth: { type: 'none' } })],
      'auth: expected {"type":"direct","application":"conformance"}, got {"type":"none"}',
    ],
    [
      [request({ header: { opcode: 24 } }, 'unexpected')],
      'header.opcode: expected 4 (PsaSignHash), got 24 (PsaSignMessage)',
    ],
    [[discovery({ provider: 1 }), request()], 'ListProviders.header.provider: expected 0, got 1'],
    [[request(), request()], 'request: expected PsaSignHash once, got it 2 times'],
    [[discovery()], 'request: expected PsaSignHash, got none'],
  ])('%#', (arrivals, message) => expect(verdictOn(sign, arrivals, signed)).toBe(`fail: ${message}`));

  it('with bytes after it', () => {
    expect(verdictOn(sign, [request()], signed, [{ bytes: fromHex('00'), problem: 'p' }])).toContain(
      'fail: request: expected whole frames',
    );
  });

  it('or one that should not have been sent', () => {
    expect(verdictOn(`${sign}request: { sent: never }\noutcome: { error: any }`, [request()], failed)).toBe(
      'fail: request: expected none, got PsaSignHash',
    );
  });

  it('or a success made up without asking', () => {
    const text = `${sign}request: { sent: optional }`;
    expect(verdictOn(text, [], failed)).toBe('pass');
    expect(verdictOn(text, [request()], failed)).toContain('fail: outcome: expected success');
    expect(verdictOn(text, [], signed)).toBe('fail: request: expected PsaSignHash, got none');
  });
});

describe('the outcome', () => {
  const refused = (status: number) => ({ outcome: 'refused', status, message: '' });
  it.each([
    ['', { outcome: 'returned', result: { signature: 'ce' } }, 'fail: result.signature: expected cd, got ce'],
    ['', failed, 'fail: outcome: expected success, got the error "no"'],
    ['{ status: 1149 }', refused(1149), 'pass'],
    [
      '{ status: 1149 }',
      refused(1148),
      'fail: outcome: expected status 1149 (PsaErrorInvalidSignature), got status 1148 (PsaErrorInsufficientEntropy)',
    ],
    [
      '{ status: 1149 }',
      failed,
      'fail: outcome: expected status 1149 (PsaErrorInvalidSignature), got the error "no"',
    ],
    ['{ error: any }', refused(5), 'pass'],
    [
      '{ error: without_status }',
      refused(5),
      'fail: outcome: expected an error without a status, got status 5 (ProviderNotRegistered)',
    ],
    ['{ error: any }', { outcome: 'returned', result: {} }, 'fail: outcome: expected an error, got success'],
    [
      '{ error: any }',
      { outcome: 'panicked', message: 'boom' },
      'fail: outcome: expected an error, got a panic: boom',
    ],
    [
      '{ error: any }',
      { outcome: 'hung', message: '' },
      'fail: outcome: expected an error, got a hang: the call never returned',
    ],
    ['{ error: any }', { outcome: 'adapter_error', message: 'mine' }, 'error: The adapter says: mine'],
    [
      '',
      { outcome: 'returned', result: { signature: 7 } },
      "error: The adapter's result has the wrong form: signature: expected bytes as hex, in quotes",
    ],
    [
      '',
      { outcome: 'unsupported', message: 'x' },
      'error: The adapter says unsupported, yet its client sent the request: x',
    ],
  ])('%s against %j', (outcome, ending, verdict) => {
    expect(verdictOn(sign + (outcome && `outcome: ${outcome}`), [request()], ending)).toBe(verdict);
  });

  it('may list opcodes in any order, but not providers', () => {
    const opcodes = 'call: { operation: ListOpcodes }\nresponse: { body: { opcodes: [2, 10] } }';
    expect(
      verdictOn(opcodes, [discovery({ operation: 'ListOpcodes' }, 'call')], {
        outcome: 'returned',
        result: { opcodes: [10, 2] },
      }),
    ).toBe('pass');
    const providers =
      'call: { operation: ListProviders }\nresponse: { body: { providers: [{ id: 2 }, { id: 1 }] } }';
    expect(
      verdictOn(providers, [discovery({}, 'call')], {
        outcome: 'returned',
        result: { providers: [{ id: 1 }, { id: 2 }] },
      }),
    ).toContain('fail: result.providers[0].id: expected 2, got 1');
  });
});
