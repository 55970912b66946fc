import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { describeTest, formatTestFile } from '@parsec-conformance/cases';
import { answerEarly, createMock, openListeners, RunningMock, startMock } from '@parsec-conformance/mock';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { readPlainTests } from '../src/early/plain-tests.js';
import { exchange, exportOf, inline, open, ping, writeTests } from './helpers/frames.js';
import { callApi, started } from './helpers/program.js';

async function listeners(control?: string) {
  const opened = await openListeners(join(testFolder(), 'p.sock'), control ? { path: control } : undefined);
  onTestFinished(opened.close);
  return opened;
}

it('a socket in the current folder starts whatever its random temporary name is', async () => {
  const [before, folder] = [process.cwd(), testFolder()];
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
  // With 1 start in 130 failing, 1,000 would all pass once in 2,000 runs.
  for (let count = 0; count < 1000; count += 1)
    await (await startMock({ socketPath: './parsec.sock' })).close();
  await (await startMock({ socketPath: '8080' })).close();
  expect(readdirSync(folder)).toEqual([]);
});

it('takes over the socket of a server that is just exiting', async () => {
  const socketPath = join(testFolder(), 'p.sock');
  // It outlives the first probe, and is killed during the second connection.
  const script = `let count = 0;
    net.createServer(() => ++count === 2 && process.kill(process.pid, 'SIGKILL')).listen(process.argv[1], () => console.log());`;
  const dying = execa(process.execPath, ['-e', script, socketPath], { reject: false });
  onTestFinished(() => void dying.kill());
  await once(dying.stdout, 'data');
  await started({ socketPath, tests: inline({ ping }) });
  expect(await exchange(socketPath, ping.request)).toEqual(ping.response);
});

describe('before the mock has loaded', () => {
  it('clients of both sockets wait, and are then answered', async () => {
    const control = join(testFolder(), 'c.sock');
    const opened = await listeners(control);
    const waiting = Promise.all([
      exchange(opened.parsec.address, ping.request),
      callApi(control, '/v1/status'),
    ]);
    await vi.waitUntil(() => opened.parsec.openConnections + opened.control.openConnections === 2);
    await RunningMock.start({ tests: inline({ ping }), control }, opened);
    expect(await waiting).toMatchObject([ping.response, { body: { active: ['ping'] } }]);
  });

  it('an exact match is answered, and any other request waits and ends the early phase', async () => {
    const opened = await listeners();
    const [folder, other] = [writeTests(testFolder(), { ping }), exportOf('other')];
    const early = answerEarly(opened.parsec, folder, new AbortController().signal);
    expect(await exchange(opened.parsec.address, ping.request)).toEqual(ping.response);
    const waiting = exchange(opened.parsec.address, other.request);
    expect(await early).toEqual([ping.request]);
    await RunningMock.start({ tests: inline({ other }) }, opened);
    expect(await waiting).toEqual(other.response);
  });

  it('the quick reader never gives another reply than the full loader, however a file is edited', () => {
    const folder = testFolder();
    const lines = formatTestFile(describeTest('a', 'Pings', ping)).split('\n');
    const other = exportOf('k').response.toString('base64');
    const insertions = [
      '    delivery: {cut_at: 3}',
      '    "deliver\\x79": {cut_at: 3}',
      '      provider: {match: any}',
      '---',
      '...',
      '# note',
      '',
      'x: |',
      'x: "',
      "x: '",
      'test_data:',
      `  response: ${other}`,
      `  result: ${other}`,
      '    more',
      '  response_hex: ab',
      '<<: {a: 1}',
      'id: a/b',
      '\ufeff',
      '  request: EKfAXh4A',
    ];
    const edit = fc.tuple(
      fc.oneof(fc.nat(lines.length), fc.integer({ min: -6, max: -1 })),
      fc.nat(1),
      fc.subarray(insertions, { maxLength: 1 }),
    );
    let compared = 0;
    const property = fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
      const edited = [...lines];
      for (const [at, removed, added] of edits) edited.splice(at, removed, ...added);
      writeFileSync(join(folder, 'a.test.yaml'), edited.join('\n'));
      const quick = readPlainTests(folder);
      let mock: ReturnType<typeof createMock>;
      try {
        mock = createMock({ testFolder: folder, onWarning() {} });
      } catch {
        return;
      }
      for (const [request, response] of quick ?? []) {
        expect(mock.handle(Buffer.from(request, 'latin1'))).toEqual(response);
        expect(mock.tests[0].exchanges[0].delivery).toBeUndefined();
        compared += 1;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 600 });
    expect(compared).toBeGreaterThan(150);
  });

  it('the quick reader lets the last of two tests win, and declines a folder with other YAML', () => {
    const folder = writeTests(testFolder(), { b: { ...ping, response: Buffer.from('last') }, a: ping });
    expect([...readPlainTests(folder).values()].map(String)).toEqual(['last']);
    writeFileSync(join(folder, 'case.yaml'), 'call: {}');
    expect(readPlainTests(folder)).toBeUndefined();
  });
});

describe('a request that comes in one piece', () => {
  it('is answered without a net.Socket on this version of Node', async () => {
    const mock = await started({ tests: inline({ ping }) });
    const read = vi.spyOn(Socket.prototype, 'resume');
    onTestFinished(() => read.mockRestore());
    await exchange(mock.socketPath, ping.request);
    // The client's own.
    expect(new Set(read.mock.contexts).size).toBe(1);
  });

  it('gets a reply that is larger than the socket buffer, even after shutting its end', async () => {
    const large = exportOf('large', Buffer.alloc(3 << 20, 7));
    const mock = await started({ tests: inline({ large }) });
    const socket = (await open(mock.socketPath)).end(large.request);
    expect(Buffer.concat(await socket.toArray()).equals(large.response)).toBe(true);
  });

  it('leaks no file descriptor, whether clients stay, leave or say nothing', async () => {
    const descriptors = () => readdirSync('/dev/fd').length;
    const before = descriptors();
    const mock = await started({ tests: inline({ ping }) });
    const idle = await open(mock.socketPath);
    for (let count = 0; count < 50; count += 1) {
      (await open(mock.socketPath)).destroy();
      const socket = await open(mock.socketPath);
      socket.write(ping.request, () => socket.destroy());
    }
    await mock.close();
    idle.destroy();
    await vi.waitUntil(() => descriptors() <= before, 10_000);
  });
});
