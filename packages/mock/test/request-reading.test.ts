import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { encodeFrame } from '@parsec-conformance/codec';
import { expect, it, onTestFinished } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { serveFrames } from '../src/index.js';

const frameOf = (bodyBytes: number) =>
  encodeFrame({ header: { opcode: 15 }, body: Buffer.alloc(bodyBytes, 7) });

/** Writes `pieces` apart, and tells what the responder saw and what the client got. */
async function exchange(reading: object, pieces: Buffer[]) {
  const path = join(testFolder(), 's');
  const seen: string[] = [];
  const reply = (kind: string) => (bytes: Buffer) => {
    seen.push(`${kind} ${bytes.length}`);
    return { bytes: Buffer.from(kind) };
  };
  const server = await serveFrames(path, {
    respond: reply('whole'),
    respondToStart: reply('start'),
    readingOf: () => reading,
    onResumed: () => seen.push('resumed'),
    onStrayBytes: reply('stray'),
  });
  onTestFinished(() => server.close());
  const socket = connect(path);
  let [received, error] = ['', ''];
  socket.on('data', (chunk) => (received += chunk)).on('error', ({ code }) => (error = code));
  const closed = new Promise((resolve) => socket.on('close', resolve));
  await once(socket, 'connect');
  for (const piece of pieces) {
    socket.write(piece);
    await sleep(2);
  }
  socket.end();
  await closed;
  return { seen, received, error };
}

const small = frameOf(64);
const splitAt = (offset: number) => [small.subarray(0, offset), small.subarray(offset)];

it.each([1, 35, 36, 49, 50, 51, 99])(
  'reads the same bytes when the client splits its request at %i',
  async (offset) => {
    expect((await exchange({ pause_at: [60, 40], stop_at: 50 }, splitAt(offset))).seen).toEqual([
      'resumed',
      'start 50',
    ]);
    expect(await exchange({ pause_at: [40, 60, 100], stop_at: 100 }, splitAt(offset))).toMatchObject({
      seen: ['resumed', 'resumed', 'whole 100'],
      received: 'whole',
    });
  },
);

it.each([20, 45])('reports a request that ends after %i bytes, before the stop', async (length) => {
  expect((await exchange({ stop_at: 50 }, [small.subarray(0, length)])).seen).toEqual([`stray ${length}`]);
});

it('fails the write of a request that no socket buffer holds', async () => {
  const { seen, error } = await exchange({ stop_at: 36 }, [frameOf(2 ** 26)]);
  expect([seen, error]).toEqual([['start 36'], expect.stringMatching(/EPIPE|ECONNRESET/)]);
});
