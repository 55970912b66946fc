import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { encodeRequest, encodeResponse } from '@parsec-conformance/codec';

export const direct = (application: string) => ({ type: 'direct', application }) as const;

export const ping = {
  request: encodeRequest({ operation: 'Ping' }),
  response: encodeResponse({ operation: 'Ping', body: { wire_protocol_version_maj: 1 } }),
};

/** An exchange that differs from every other by its key's name. */
export function exportOf(key_name: string, data = Buffer.from(key_name)) {
  return {
    request: encodeRequest({
      operation: 'PsaExportKey',
      provider: 1,
      auth: direct('app'),
      body: { key_name },
    }),
    response: encodeResponse({ operation: 'PsaExportKey', provider: 1, body: { data } }),
  };
}

export type Frames = typeof ping;

export function testText({ request, response }: Frames) {
  return `test_data:\n  request: ${request.toString('base64')}\n  response: '${response.toString('base64')}'\n`;
}

/** Documents for the `tests` option. */
export function inline(tests: Record<string, Frames>, delivery?: object) {
  return Object.entries(tests).map(([name, { request, response }]) => ({
    spec: { name, response: { delivery } },
    test_data: { request: request.toString('base64'), response: response.toString('base64') },
  }));
}

export function writeTests(folder: string, tests: Record<string, Frames>) {
  mkdirSync(folder, { recursive: true });
  for (const [name, frames] of Object.entries(tests)) {
    writeFileSync(join(folder, `${name}.test.yaml`), testText(frames));
  }
  return folder;
}

export async function open(path: string) {
  const socket = connect({ path, allowHalfOpen: true });
  socket.on('error', () => undefined);
  await once(socket, 'connect');
  return socket;
}

/** Sends bytes, keeps its own end open, and gives all that comes until the server hangs up. */
export function exchange(path: string, request: Buffer) {
  return new Promise<Buffer>((resolve, reject) => {
    const chunks: Buffer[] = [];
    const socket = connect({ path }, () => socket.write(request));
    socket.on('data', (chunk) => chunks.push(chunk));
    socket.on('error', (error: NodeJS.ErrnoException) => error.syscall === 'connect' && reject(error));
    socket.on('close', () => resolve(Buffer.concat(chunks)));
  });
}
