import { once } from 'node:events';
import { ParsecClient } from 'parsec-node-client';
import { decodeMessage } from '@parsec-conformance/codec';
import { createMock } from '@parsec-conformance/mock';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { exchange, exportOf, inline, open, ping } from './helpers/frames.js';
import { started } from './helpers/program.js';

describe('a handler', () => {
  it.each([
    ['sync', (response: object) => response],
    ['async', (response: object) => new Promise((resolve) => setTimeout(resolve, 5, response))],
  ])('that is %s answers a real client from the decoded request', async (_, give) => {
    const mock = await started({
      handler: ({ body }) =>
        give(
          body.key_name === 'absent'
            ? { status: 'PsaErrorDoesNotExist' }
            : { body: { data: Buffer.from(`${body.key_name}!`) } },
        ),
    });
    const client = await ParsecClient.connect({
      endpoint: mock.endpoint,
      provider: 2,
      authenticator: 'none',
    });
    expect(String(await client.exportKey('k'))).toBe('k!');
    await expect(client.exportKey('absent')).rejects.toMatchObject({ status: 1140 });
    expect(mock.received().requests.map(({ outcome }) => outcome)).toEqual(['handled', 'handled']);
    expect(mock.result().state).toBe('passed');
  });

  it('comes after the tests, may decline, and is restored by a reset', () => {
    const mock = createMock({ tests: inline({ ping }), handler: () => Buffer.from('first') });
    expect([mock.handle(ping.request), String(mock.handle(exportOf('k').request))]).toEqual([
      ping.response,
      'first',
    ]);
    mock.setHandler(() => undefined);
    expect([mock.handle(exportOf('k').request), mock.result().state]).toEqual([undefined, 'failed']);
    mock.reset();
    expect(String(mock.handle(exportOf('k').request))).toBe('first');
  });

  it.each([
    [() => expect(1).toBe(2), 'expected 1 to be 2'],
    [() => Promise.reject(new Error('later')), 'later'],
    [() => ({ bdy: {} }), 'bdy: no such field'],
    [() => Promise.resolve({ body: { dta: '' } }), 'dta: no such field'],
    [() => ({ status: 'Nope' }), 'status: expected a status'],
    [() => null, 'expected object'],
  ])(
    'that fails (%#) closes the connection and fails the result, even beside the simulator',
    async (handler, cause) => {
      const mock = await started({ handler, simulate: true });
      expect(await exchange(mock.socketPath, exportOf('k').request)).toHaveLength(0);
      expect(mock.result()).toMatchObject({
        state: 'failed',
        mismatches: [{ problem: expect.stringContaining(cause) }],
      });
    },
  );

  it('that fails after a reset does not fail the next result', async () => {
    let fail: (error: Error) => void;
    const mock = await started({ handler: () => new Promise((_, reject) => (fail = reject)) });
    const reply = exchange(mock.socketPath, ping.request);
    await vi.waitUntil(() => fail);
    mock.reset();
    fail(new Error('late'));
    await reply;
    expect(mock.result().state).toBe('pending');
  });

  it('can set the delivery, and answers a client that has shut its end', async () => {
    const delivery = { piece_bytes: 20, gap_ms: 1, padding: Buffer.from('x') };
    const mock = await started({
      handler: () => Promise.resolve({ body: { wire_protocol_version_maj: 1 }, delivery }),
    });
    const socket = (await open(mock.socketPath)).end(ping.request);
    expect(Buffer.concat(await socket.toArray())).toEqual(Buffer.concat([ping.response, delivery.padding]));
  });

  it('cannot be async without a socket', () => {
    expect(() => createMock({ handler: () => Promise.resolve({}) }).handle(ping.request)).toThrow(
      'async handler',
    );
  });
});

describe('under fake timers', () => {
  const useFakeTimers = () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
  };

  it('a delayed reply in pieces still arrives, and a wait still times out', async () => {
    useFakeTimers();
    const mock = await started({ tests: inline({ ping }, { delay_ms: 10, piece_bytes: 20 }) });
    expect((await mock.waitForResult(10)).state).toBe('pending');
    expect(decodeMessage(await exchange(mock.socketPath, ping.request), 'response').operation).toBe('Ping');
  });

  it('a stalled request still times out', async () => {
    useFakeTimers();
    const mock = await started({ stallMs: 10 });
    const socket = await open(mock.socketPath);
    socket.write(ping.request.subarray(0, 10));
    await once(socket.resume(), 'end');
    expect(mock.result().state).toBe('failed');
  });
});
