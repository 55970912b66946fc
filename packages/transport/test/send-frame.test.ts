import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { encodeRequest, encodeResponse } from '@parsec-conformance/codec';
import { expect, it, onTestFinished } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { sendFrame } from '../src/index.js';

const ping = encodeRequest({ operation: 'Ping', provider: 0 });
const reply = encodeResponse({ operation: 'Ping', provider: 0, body: { wire_protocol_version_maj: 1 } });

async function serve(onConnection: (socket: Socket) => void) {
  const path = join(testFolder(), 'service.sock');
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    onTestFinished(() => void socket.destroy());
    onConnection(socket.resume());
  }).listen(path);
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return path;
}

it('reads a reply that comes in pieces, without waiting for the service to close', async () => {
  const path = await serve((socket) => {
    socket.write(reply.subarray(0, 5));
    setTimeout(() => socket.write(reply.subarray(5)), 10);
  });
  const { body } = await sendFrame(path, ping, { timeoutMs: 60_000 });
  expect(body).toMatchObject({ wire_protocol_version_maj: 1 });
});

it('throws when the reply is cut off', async () => {
  const path = await serve((socket) => socket.end(reply.subarray(0, -1)));
  await expect(sendFrame(path, ping, { timeoutMs: 60_000 })).rejects.toThrow('closed the connection');
});

it('throws when the service stays silent', async () => {
  await expect(sendFrame(await serve(() => {}), ping, { timeoutMs: 20 })).rejects.toThrow(
    'timeout after 0.02 s',
  );
});

it("throws the signal's reason when it is aborted", async () => {
  const controller = new AbortController();
  const path = await serve(() => controller.abort(new Error('interrupted')));
  const sending = sendFrame(path, ping, { timeoutMs: 60_000, signal: controller.signal });
  await expect(sending).rejects.toThrow('interrupted');
});
