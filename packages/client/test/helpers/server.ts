import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { testFolder } from '../../../../test/helpers/cli.js';
import { type ConnectOptions, ParsecClient, Provider } from '../../src/index.js';

export const fixed = { provider: Provider.MbedCrypto, authenticator: 'none' } as const;
export const data = new Uint8Array([1, 2, 3]);

/** The request's own header, without a body, is a well-formed reply. */
export function replyTo(request: Buffer, status = 0) {
  const header = Buffer.from(request.subarray(0, 36));
  header.writeUInt32LE(0, 22);
  header.writeUInt16LE(status, 32);
  return header;
}

export async function serve(
  onRequest: (request: Buffer, socket: Socket) => void,
  options: ConnectOptions = {},
) {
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

export const succeed = (request: Buffer, socket: Socket) => void socket.end(replyTo(request));
