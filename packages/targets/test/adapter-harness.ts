import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { makeScratchFolder } from '@parsec-conformance/support';
import type { PreparedClient } from '@parsec-conformance/targets';

async function listen(path: string) {
  const server = createServer((socket) => socket.on('error', () => undefined).resume());
  onTestFinished(() => void server.close());
  await once(server.listen({ path, readableAll: true, writableAll: true }), 'listening');
  return server;
}

/** Launches an adapter beside a service that accepts connections and never answers. */
export async function launchBesideSilentService(client: PreparedClient) {
  const { path: socketFolder, remove } = makeScratchFolder();
  chmodSync(socketFolder, 0o711);
  const runner = await listen(join(socketFolder, 'channel'));
  const service = await listen(join(socketFolder, 'service'));
  // The reader is attached at once, because the greeting may come before `launch` has resolved.
  const connected = (once(runner, 'connection') as Promise<[Socket]>).then(([channel]) => ({
    channel,
    lines: createInterface({ input: channel })[Symbol.asyncIterator](),
  }));
  const adapter = await client.launch({
    socketFolder,
    env: { PARSEC_CONFORMANCE_CHANNEL: join(socketFolder, 'channel') },
  });
  onTestFinished(async () => {
    await adapter.stop();
    remove();
  });
  const { channel, lines } = await connected;
  const receive = async () => JSON.parse((await lines.next()).value);
  const setup = { endpoint: `unix:${socketFolder}/service`, provider: 1, auth: { type: 'none' } };
  const send = (call: object) =>
    channel.write(`${JSON.stringify({ id: 1, client: setup, arguments: {}, ...call })}\n`);
  return { adapter, channel, service, socketFolder, setup, send, receive };
}
