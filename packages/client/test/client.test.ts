// The conformance suite is this client's main test. These cover what a case cannot express.
import { getEventListeners, once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import {
  ArgumentError,
  ConnectionError,
  type ConnectOptions,
  type KeyAttributes,
  ParsecClient,
  Provider,
  ServiceError,
  Status,
  TimeoutError,
} from '../src/index.js';

const fixed = { provider: Provider.MbedCrypto, authenticator: 'none' } as const;
const aesKey: KeyAttributes = { type: 'AES', bits: 128, usage: ['ENCRYPT'], algorithm: { name: 'GCM' } };
const data = new Uint8Array([1, 2, 3]);

/** The request's own header, without a body, is a well-formed reply. */
function replyTo(request: Buffer, status = 0) {
  const header = Buffer.from(request.subarray(0, 36));
  header.writeUInt32LE(0, 22);
  header.writeUInt16LE(status, 32);
  return header;
}

async function serve(onRequest: (request: Buffer, socket: Socket) => void, options: ConnectOptions = {}) {
  const path = join(testFolder(), 'a b.sock');
  const requests: Buffer[] = [];
  const server = createServer((socket) => {
    socket
      .on('error', () => {})
      .once('data', (request) => {
        requests.push(request);
        onRequest(request, socket);
      });
  });
  await once(server.listen(path), 'listening');
  onTestFinished(() => void server.close());
  const endpoint = `unix:${encodeURI(path)}`;
  return { requests, endpoint, client: await ParsecClient.connect({ ...fixed, endpoint, ...options }) };
}

const succeed = (request: Buffer, socket: Socket) => void socket.end(replyTo(request));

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

describe('arguments', () => {
  const attributes = (change: object) => (client: ParsecClient) =>
    client.generateKey('k', { ...aesKey, ...change });
  const mistakes: [string, (client: ParsecClient) => Promise<unknown>, RegExp][] = [
    ['text for bytes', (client) => client.hashCompute('SHA_256', 'abcd' as never), /input .* valid bytes/],
    ['no key name', (client) => client.destroyKey(undefined as never), /key_name is missing/],
    ['half a surrogate pair', (client) => client.destroyKey('\ud800'), /key_name .* valid string/],
    ['an unknown hash', (client) => client.hashCompute('sha256' as never, data), /alg .* valid Hash/],
    [
      'an algorithm of another kind',
      (client) => client.signHash('k', { name: 'GCM' } as never, data),
      /GCM is not one of/,
    ],
    [
      'a signature without its hash',
      (client) => client.signHash('k', { name: 'ECDSA' } as never, data),
      /is missing/,
    ],
    ['a negative size', (client) => client.generateRandom(-1), /size/],
    ['a size past 64 bits', (client) => client.generateRandom(2n ** 64n), /size/],
    ['a provider past 8 bits', (client) => client.destroyKey('k', { provider: 257 as never }), /not 257/],
    ['a fraction of a bit', attributes({ bits: 1.5 }), /key_bits/],
    ['bits past 32 bits', attributes({ bits: 2 ** 32 }), /key_bits/],
    ['an unknown usage', attributes({ usage: ['SIGN'] }), /SIGN is not one of EXPORT/],
    ['an unknown key type', attributes({ type: 'ED25519' }), /ED25519 is not one of KeyType/],
    ['an unknown policy', attributes({ algorithm: { name: 'EDDSA' } }), /EDDSA is not one of Algorithm/],
    ['a curve without its family', attributes({ type: 'ECC_KEY_PAIR' }), /curve_family is missing/],
  ];

  it.each(mistakes)('refuses %s before sending', async (_, mistake, message) => {
    const { client, requests } = await serve(succeed);
    const error = await mistake(client).catch((error) => error);
    expect(error).toBeInstanceOf(ArgumentError);
    expect(error.message).toMatch(message);
    expect(requests).toEqual([]);
  });

  it.each<ConnectOptions>([
    { authenticator: 'direct' },
    { authenticator: 'jwtSvid' },
    { endpoint: '/no/scheme' },
    { endpoint: 'unix:' },
    { endpoint: 'unix://two/slashes' },
  ])('refuses the options %o', (options) =>
    expect(ParsecClient.connect({ ...fixed, ...options })).rejects.toBeInstanceOf(ArgumentError),
  );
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
