import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { encodeFrame, encodeHeader } from '@parsec-conformance/codec';
import { serveFrames, startMock } from '@parsec-conformance/mock';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { exchange, exportOf, inline, open, ping } from './helpers/frames.js';
import { longTimeout, started } from './helpers/program.js';

const tests = inline({ ping });
const nothing = Buffer.alloc(0);

describe('the socket file', () => {
  it('is open to any user, stands alone in its folder, and is removed on close', async () => {
    const socketPath = join(testFolder(), 'parsec.sock');
    const mock = await started({ tests, socketPath });
    expect(statSync(socketPath).mode & 0o777).toBe(0o666);
    expect(readdirSync(dirname(socketPath))).toEqual(['parsec.sock']);
    await mock.close();
    expect(readdirSync(dirname(socketPath))).toEqual([]);
  });

  it('removes its temporary folder when it is disposed of', async () => {
    const mock = await startMock({ tests });
    expect(await exchange(mock.socketPath, ping.request)).toEqual(ping.response);
    await mock[Symbol.asyncDispose]();
    expect(existsSync(dirname(mock.socketPath))).toBe(false);
  });

  it('never replaces a live socket, nor disturbs its server', async () => {
    const first = await started({ tests });
    await expect(startMock({ socketPath: first.socketPath })).rejects.toThrow('Another program is listening');
    expect(await exchange(first.socketPath, ping.request)).toEqual(ping.response);
    expect(first.result()).toMatchObject({ matched: 1, unmatched: 0 });
  });

  it('never replaces a file, a link or a folder, and leaves no control socket behind', async () => {
    const folder = testFolder();
    writeFileSync(join(folder, 'file'), 'precious');
    symlinkSync('file', join(folder, 'link'));
    mkdirSync(join(folder, 'folder'));
    for (const name of ['file', 'link', 'folder']) {
      const starting = startMock({ socketPath: join(folder, name), control: join(folder, 'control.sock') });
      await expect(starting).rejects.toThrow('exists and is not a socket');
    }
    expect(readFileSync(join(folder, 'link'), 'utf8')).toBe('precious');
    expect(readdirSync(folder).sort()).toEqual(['file', 'folder', 'link']);
  });

  it('goes to exactly one of several mocks that start together', async () => {
    const socketPath = join(testFolder(), 'parsec.sock');
    const outcomes = await Promise.allSettled([1, 2, 3].map(() => started({ tests, socketPath })));
    expect(outcomes.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
    expect(await exchange(socketPath, ping.request)).toEqual(ping.response);
    expect(readdirSync(dirname(socketPath))).toEqual(['parsec.sock']);
  });

  it("leaves a successor's socket in place", async () => {
    const socketPath = join(testFolder(), 'parsec.sock');
    const first = await started({ socketPath });
    rmSync(socketPath);
    await started({ tests, socketPath });
    await first.close();
    expect(await exchange(socketPath, ping.request)).toEqual(ping.response);
  });

  it('explains a path that is too long, and a folder that is missing', async () => {
    const folder = testFolder();
    await expect(startMock({ socketPath: join(folder, 'x'.repeat(110)) })).rejects.toThrow(
      'the limit for a socket path',
    );
    await expect(startMock({ socketPath: join(folder, 'no', 's') })).rejects.toThrow(
      'its folder does not exist',
    );
  });
});

describe('under load', () => {
  it('answers 500 clients at once, each with its own response', async () => {
    const all = Array.from({ length: 500 }, (_, index) => exportOf(`key-${index}`));
    const mock = await started({ tests: inline({ ...all } as never) });
    const answers = await Promise.all(all.map(({ request }) => exchange(mock.socketPath, request)));
    expect(answers).toEqual(all.map(({ response }) => response));
  });

  it('answers one client while others stall, do not read, wait for a late reply or vanish', async () => {
    const [large, late] = [exportOf('large', Buffer.alloc(2 << 20, 7)), exportOf('late')];
    const mock = await started({
      tests: [...inline({ ping, large }), ...inline({ late }, { delay_ms: 60_000 })],
      stallMs: 120_000,
    });
    const sent = [nothing, ping.request.subarray(0, 20), large.request, late.request, large.request];
    const [, stalled, deaf, , vanishing] = await Promise.all(
      sent.map(async (bytes) => {
        const socket = await open(mock.socketPath);
        await new Promise((resolve) => socket.write(bytes, resolve));
        return socket;
      }),
    );
    vanishing!.destroy();
    expect(await exchange(mock.socketPath, ping.request)).toEqual(ping.response);
    stalled!.write(ping.request.subarray(20));
    expect(Buffer.concat(await stalled!.toArray())).toEqual(ping.response);
    expect(Buffer.concat(await deaf!.toArray()).equals(large.response)).toBe(true);
  });

  it('refuses an announced length past the limit on the header alone, default response or not', async () => {
    const mock = await started({ tests, suite: { mode: 'hashbag', default_response: 'ping' } });
    expect(await exchange(mock.socketPath, encodeHeader({ opcode: 1, content_length: 0xffffffff }))).toEqual(
      nothing,
    );
    expect(mock.result().mismatches[0]?.problem).toContain('the limit is 16777216');
  });

  it('takes a frame at a limit that is set, and none past it', async () => {
    const [fits, over] = [exportOf('a'), exportOf('ab')];
    const mock = await started({ tests: inline({ fits, over }), maxFrameBytes: fits.request.length });
    expect(await exchange(mock.socketPath, fits.request)).toEqual(fits.response);
    expect(await exchange(mock.socketPath, over.request)).toEqual(nothing);
  });
});

describe('a connection', () => {
  it('is closed on a request that matches nothing', async () => {
    const mock = await started({ tests });
    expect(await exchange(mock.socketPath, exportOf('a').request)).toEqual(nothing);
  });

  it('gets the default response for bytes that are not a frame', async () => {
    const mock = await started({ tests, suite: { mode: 'hashbag', default_response: 'ping' } });
    expect(await exchange(mock.socketPath, Buffer.from('not a frame'))).toEqual(ping.response);
    expect(mock.result().unmatched).toBe(1);
  });

  it('is closed, with the length named, when it announces more than it sends and then waits', async () => {
    const mock = await started({ tests, stallMs: 20 });
    expect(await exchange(mock.socketPath, encodeHeader({ opcode: 1, header_size: 36 }))).toEqual(nothing);
    expect(mock.result().mismatches).toMatchObject([
      {
        nearest: {
          test: 'ping',
          differences: [{ path: 'header.header_size', expected: '30', actual: '36' }],
        },
      },
    ]);
  });

  it('may be silent for as long as it likes between requests', async () => {
    const mock = await started({ tests: inline({ ping }, { then: 'leave_open' }), stallMs: 5 });
    const socket = await open(mock.socketPath);
    await sleep(30);
    socket.write(ping.request);
    await sleep(30);
    socket.end(ping.request);
    expect(Buffer.concat(await socket.toArray())).toEqual(Buffer.concat([ping.response, ping.response]));
  });

  it('gets the default response after shutting its end half-way through a request', async () => {
    const mock = await started({ tests, suite: { mode: 'hashbag', default_response: 'ping' } });
    const socket = (await open(mock.socketPath)).end(ping.request.subarray(0, 34));
    expect(Buffer.concat(await socket.toArray())).toEqual(ping.response);
    expect(mock.result().mismatches).toMatchObject([{ problem: 'the header stops after 34 of 36 bytes' }]);
  });

  it('gets a late reply whole after it has shut its own end', async () => {
    const mock = await started({ tests: inline({ ping }, { delay_ms: 30, split_at: [5] }) });
    const socket = (await open(mock.socketPath)).end(ping.request);
    expect(Buffer.concat(await socket.toArray())).toEqual(ping.response);
  });

  it('is answered again and again if it is left open', async () => {
    const mock = await started({
      tests: inline({ ping }, { then: 'leave_open', piece_bytes: 20, gap_ms: 1 }),
    });
    const socket = (await open(mock.socketPath)).end(Buffer.concat(Array(3).fill(ping.request)));
    expect(Buffer.concat(await socket.toArray())).toEqual(Buffer.concat(Array(3).fill(ping.response)));
  });

  it.each([
    ['too long a length', { content_length: 500 }],
    ['too short a length', { content_length: 1 }],
    ['a length past the limit', { content_length: 0xffffffff }],
    ['the wrong magic number', { magic_number: 1 }],
  ])('is served a test whose request has %s, in one piece or two', async (_, lie) => {
    const request = encodeFrame({ header: { opcode: 9, ...lie }, body: Buffer.from('0801', 'hex') });
    const mock = await started({ tests: inline({ lying: { ...ping, request } }) });
    expect(await exchange(mock.socketPath, request)).toEqual(ping.response);
    const socket = await open(mock.socketPath);
    socket.write(request.subarray(0, 3));
    await sleep(10);
    socket.write(request.subarray(3));
    expect(Buffer.concat(await socket.toArray())).toEqual(ping.response);
  });

  it('does not hang on a whole frame that only starts such a request', async () => {
    const mock = await started({
      tests: inline({ padded: { ...ping, request: Buffer.concat([ping.request, Buffer.from('x')]) } }),
    });
    expect(await exchange(mock.socketPath, ping.request)).toEqual(nothing);
  });
});

describe('serveFrames', () => {
  async function serve() {
    const [path, strays] = [join(testFolder(), 's'), [] as string[]];
    const respond = () => ({ bytes: ping.response });
    const server = await serveFrames(path, {
      respond,
      onStrayBytes: (bytes) => strays.push(bytes.toString()),
    });
    onTestFinished(() => server.close());
    return { server, strays, socket: await open(path) };
  }

  it('counts a connection as open until the client closes it', async () => {
    const { server, socket } = await serve();
    socket.resume().write(ping.request);
    await once(socket, 'end');
    expect(server.openConnections).toBe(1);
    socket.end();
    await vi.waitUntil(() => server.openConnections === 0, longTimeout);
  });

  it.each(['garbage', 'x'])('reports %j after a frame', async (extra) => {
    const { strays, socket } = await serve();
    socket.end(Buffer.concat([ping.request, Buffer.from(extra)]));
    await vi.waitFor(() => expect(strays).toEqual([extra]), longTimeout);
  });
});
