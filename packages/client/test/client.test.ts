// The conformance suite is this client's main test. These cover what a case cannot express.
import { getEventListeners, once } from 'node:events';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { ConnectionError, ParsecClient, Provider, ServiceError, Status, TimeoutError } from '../src/index.js';
import { data, fixed, replyTo, serve, succeed } from './helpers/server.js';

describe('cancelling', () => {
  const reason = new Error('no longer needed');

  it('rejects with the reason and closes the connection', async () => {
    const controller = new AbortController();
    let closed: Promise<unknown> | undefined;
    const { client } = await serve((_, socket) => {
      closed = once(socket, 'close');
      controller.abort(reason);
    });
    await expect(client.destroyKey('k', { signal: controller.signal })).rejects.toBe(reason);
    await closed;
  });

  it('sends nothing once the signal is aborted', async () => {
    const { client, endpoint, requests } = await serve(succeed);
    const signal = AbortSignal.abort(reason);
    await expect(client.ping({ signal })).rejects.toBe(reason);
    await expect(client.listOpcodes({ signal })).rejects.toBe(reason);
    await expect(client.listKeys({ signal })).rejects.toBe(reason);
    await expect(client.aeadEncrypt('k', { name: 'GCM' }, data, { nonce: data, signal })).rejects.toBe(
      reason,
    );
    await expect(ParsecClient.connect({ endpoint, authenticator: 'none', signal })).rejects.toBe(reason);
    await expect(ParsecClient.connect({ endpoint, provider: 1, signal })).rejects.toBe(reason);
    expect(requests).toEqual([]);
  });

  it('leaves no listener on a signal that outlives its calls', async () => {
    const { client } = await serve(succeed);
    const { signal } = new AbortController();
    for (let count = 0; count < 20; count++) await client.destroyKey('k', { signal });
    await vi.waitFor(() => expect(getEventListeners(signal, 'abort')).toEqual([]), 10_000);
  });
});

describe('a token function', () => {
  const stalled = { authenticator: 'jwtSvid', token: () => new Promise<string>(() => {}) } as const;

  it('that stalls is ended by the timeout', async () => {
    const { client } = await serve(succeed, { ...stalled, timeoutMs: 20 });
    await expect(client.generateRandom(1)).rejects.toEqual(
      new TimeoutError('The token function did not answer within 20 ms.'),
    );
  });

  it('that stalls is ended by the signal', async () => {
    const { client } = await serve(succeed, { ...stalled, timeoutMs: 0 });
    const signal = AbortSignal.timeout(20);
    expect(await client.generateRandom(1, { signal }).catch((error) => error)).toBe(signal.reason);
  });

  it('that fails passes its own error on, and nothing is sent', async () => {
    const error = Object.assign(new Error('no such file'), { syscall: 'open' });
    const { client, requests } = await serve(succeed, { ...stalled, token: () => Promise.reject(error) });
    await expect(client.generateRandom(1)).rejects.toBe(error);
    expect(requests).toEqual([]);
  });
});

it('gives even an empty result as a Buffer', async () => {
  const { client } = await serve(succeed);
  expect(Buffer.isBuffer(await client.generateRandom(0))).toBe(true);
});

describe('options', () => {
  it('prefers the endpoint option to the variable, and that to the default', async () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    // With a fixed provider and authenticator, connect() opens no socket.
    const pathWith = async (options = {}) =>
      (await ParsecClient.connect({ ...fixed, ...options })).socketPath;
    vi.stubEnv('PARSEC_SERVICE_ENDPOINT', 'unix:/variable');
    expect(await pathWith({ endpoint: 'unix:/option' })).toBe('/option');
    expect(await pathWith()).toBe('/variable');
    vi.stubEnv('PARSEC_SERVICE_ENDPOINT', '');
    expect(await pathWith()).toBe('/run/parsec/parsec.sock');
  });

  it('asks for the current token before each call that needs one', async () => {
    let issued = 0;
    const { client, requests } = await serve(succeed, {
      authenticator: 'jwtSvid',
      token: async () => `token-${++issued}`,
    });
    await client.ping();
    await client.listKeys();
    await client.listKeys();
    expect(requests.map((request) => request.subarray(36).toString())).toEqual(['', 'token-1', 'token-2']);
  });

  it('sends one call to another provider', async () => {
    const { client, requests } = await serve(succeed);
    await client.destroyKey('k', { provider: Provider.Tpm });
    await client.destroyKey('k');
    expect(requests.map((request) => request[10])).toEqual([3, 1]);
  });

  it('keeps discovery on the core provider when it is given the options of another call', async () => {
    const { client, requests } = await serve(succeed);
    const options = { provider: Provider.Tpm, signal: new AbortController().signal };
    await client.ping(options);
    await client.listProviders(options);
    expect(requests.map((request) => request[10])).toEqual([0, 0]);
  });

  it.each([0, Infinity])('sets no time limit with timeoutMs %d', async (timeoutMs) => {
    const { client } = await serve((request, socket) => setTimeout(succeed, 50, request, socket), {
      timeoutMs,
    });
    await expect(client.destroyKey('k')).resolves.toBeUndefined();
  });
});

describe('errors', () => {
  it('names the status', async () => {
    const { client } = await serve((request, socket) => socket.end(replyTo(request, 1140)));
    const error = await client.destroyKey('k').catch((error) => error);
    expect(error).toBeInstanceOf(ServiceError);
    expect(error.status).toBe(Status.PsaErrorDoesNotExist);
    expect(String(error)).toMatch(/^ServiceError: .*1140 \(PsaErrorDoesNotExist\)/);
  });

  it('reports the status of a service that hangs up in the middle of a large request', async () => {
    const { client } = await serve((request, socket) =>
      socket.write(replyTo(request, 20), () => socket.destroy()),
    );
    await expect(client.hashCompute('SHA_256', new Uint8Array(4 << 20))).rejects.toMatchObject({
      status: 20,
    });
  });

  it('tells a timeout from a missing service', async () => {
    const { client, endpoint } = await serve(() => {}, { timeoutMs: 20 });
    await expect(client.ping()).rejects.toBeInstanceOf(TimeoutError);
    const error = await ParsecClient.connect({ endpoint: `${endpoint}.absent` }).catch((error) => error);
    expect(error).toBeInstanceOf(ConnectionError);
    expect(error.cause.code).toBe('ENOENT');
  });
});
