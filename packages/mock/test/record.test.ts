import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeFrame } from '@parsec-conformance/codec';
import { createMock, startRecorder } from '@parsec-conformance/mock';
import { describe, expect, it, onTestFinished } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { exchange, exportOf, inline, open, ping } from './helpers/frames.js';
import { started, startProgram } from './helpers/program.js';

async function recording(upstream: string, folder = join(testFolder(), 'recorded')) {
  const [socketPath, warnings] = [join(testFolder(), 'r.sock'), [] as string[]];
  const recorder = await startRecorder({
    upstream,
    socketPath,
    testFolder: folder,
    onWarning: (one) => warnings.push(one),
  });
  onTestFinished(recorder.close);
  return { socketPath, folder, warnings };
}

describe('the recorder', () => {
  it('passes bytes untouched, valid or not, and writes tests that replay them in order', async () => {
    const exchanges = {
      first: exportOf('k', Buffer.from('one')),
      second: exportOf('k', Buffer.from('two')),
      large: exportOf('large', Buffer.alloc(300_000, 9)),
      cut: { ...ping, response: ping.response.subarray(0, 30) },
      malformed: { ...ping, request: encodeFrame({ header: { magic_number: 7 } }) },
      silent: { ...exportOf('silent'), response: Buffer.alloc(0) },
    };
    const service = await started({ tests: inline(exchanges), mode: 'sequential' });
    const { socketPath, folder, warnings } = await recording(service.endpoint);
    for (const { request, response } of Object.values(exchanges)) {
      expect((await exchange(socketPath, request)).equals(response)).toBe(true);
    }
    const replay = createMock({ testFolder: folder, mode: 'sequential' });
    for (const { request, response } of Object.values(exchanges))
      expect(replay.handle(request)?.equals(response)).toBe(true);
    expect([replay.result().state, warnings]).toEqual(['passed', []]);
    expect(readFileSync(join(folder, '000001-PsaExportKey.test.yaml'), 'utf8')).toContain('key_name: k');
  });

  it('records each exchange of a connection that stays open', async () => {
    const service = await started({
      tests: inline({ ping }, { then: 'leave_open', piece_bytes: 7, gap_ms: 1 }),
    });
    const { socketPath, folder } = await recording(service.socketPath);
    await (await open(socketPath)).end(Buffer.concat([ping.request, ping.request])).toArray();
    expect(readdirSync(folder)).toEqual(['000001-Ping.test.yaml', '000002-Ping.test.yaml']);
  });

  it('adds to an earlier recording, and loses none of many at once', async () => {
    const folder = testFolder();
    writeFileSync(join(folder, '000007-Ping.test.yaml'), 'earlier');
    const { socketPath } = await recording((await started({ tests: inline({ ping }) })).socketPath, folder);
    await Promise.all(Array.from({ length: 50 }, () => exchange(socketPath, ping.request)));
    expect(readdirSync(folder)).toHaveLength(51);
    expect(readFileSync(join(folder, '000007-Ping.test.yaml'), 'utf8')).toBe('earlier');
  });

  it('warns and continues when it cannot write, or the service goes away', async () => {
    const service = await started({ tests: inline({ ping }) });
    const { socketPath, folder, warnings } = await recording(service.socketPath);
    rmSync(folder, { recursive: true });
    writeFileSync(folder, '');
    expect(await exchange(socketPath, ping.request)).toEqual(ping.response);
    await service.close();
    expect(await exchange(socketPath, ping.request)).toHaveLength(0);
    expect(warnings).toEqual([
      expect.stringContaining('not recorded'),
      expect.stringContaining('Cannot reach'),
    ]);
  });

  it('refuses to start without a service, or in its place', async () => {
    const [folder, { socketPath }] = [testFolder(), await started({})];
    const options = { socketPath: join(folder, 'r.sock'), testFolder: join(folder, 'out') };
    await expect(startRecorder({ ...options, upstream: join(folder, 'none') })).rejects.toThrow(
      'Cannot reach',
    );
    await expect(startRecorder({ ...options, socketPath, upstream: socketPath })).rejects.toThrow(
      'cannot both use',
    );
    expect(readdirSync(folder)).toEqual([]);
  });

  it('warns of secrets, and keeps its files and socket to their owner', async () => {
    const [folder, service] = [testFolder(), await started({ tests: inline({ ping }) })];
    const program = await startProgram(folder, [
      '--record',
      '--upstream',
      service.socketPath,
      '--test-folder',
      'out',
    ]);
    await exchange(program.socketPath, ping.request);
    const modes = ['out', 'out/000001-Ping.test.yaml', 'parsec.sock'].map(
      (name) => statSync(join(folder, name)).mode & 0o777,
    );
    expect(modes).toEqual([0o700, 0o600, 0o600]);
    expect(await program.stop()).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining('contain secrets'),
    });
    expect(readdirSync(folder)).toEqual(['out']);
  });
});
