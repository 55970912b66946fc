import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { expect, it, onTestFinished, vi } from 'vitest';
import { ParsecClient } from 'parsec-node-client';
import type { Results } from '@parsec-conformance/results';
import { prepareClient } from '@parsec-conformance/targets';
import { cli, cliPath, repository, testFolder } from '../../../test/helpers/cli.js';
import { addTree, readTree } from '../src/clients/file-tree.js';
import { findEngine, ownerLabel } from '../src/containers/engine.js';
import { buildImage } from '../src/containers/image.js';
import { launchContainer } from '../src/containers/launch.js';
import { launchBesideSilentService } from './adapter-harness.js';

export const inContainer = { runtime: 'container' } as const;
const longTimeout = { timeout: 60_000, interval: 100 };

export async function containersOf(pid: number | undefined) {
  const all = await (await findEngine()).listContainers({ all: true });
  return all.filter(({ Labels }) => Labels?.[ownerLabel] === String(pid));
}

/** A source folder whose client runs `code` when it is loaded. */
function nodeClientThat(code: string) {
  const folder = testFolder();
  writeFileSync(join(folder, 'package.json'), '{ "version": "1.0.0", "type": "module" }');
  writeFileSync(join(folder, 'index.js'), code);
  return `node@${folder}`;
}

/** The tests that every engine has to pass. A process keeps its first engine, so each has a file of its own. */
export function checkEngine(clientIds: string[]) {
  it(`${clientIds.join(' and ')}: the verdicts are those of a process, and nothing is left`, async () => {
    const verdicts = async (runtime: string) => {
      const clients = clientIds.map((id) => `--client=${id}`);
      const running = cli(['run', ...clients, '--runtime', runtime, '--json', '--out', testFolder()]);
      const run = await running;
      expect(run.exitCode, String(run.stderr)).toBe(0);
      expect(await containersOf(running.pid)).toEqual([]);
      const { results } = JSON.parse(String(run.stdout)) as Results;
      return results.map((result) => `${result.client} ${result.case} ${result.verdict}`);
    };
    const expected = await verdicts('process');
    for (const id of clientIds)
      expect(expected).toContain(`${id} headers/size/longer-by-4 ${id === 'node' ? 'pass' : 'fail'}`);
    expect(await verdicts('container')).toEqual(expected);
  });

  it('an adapter has no network, is not root, and sees only its socket folder', async () => {
    const { adapter, receive, socketFolder } = await launchBesideSilentService(
      await prepareClient('node', inContainer),
    );
    expect((await receive()).uid).toBe(65534);
    const [listed] = await containersOf(process.pid);
    const { HostConfig, Mounts } = await (await findEngine()).getContainer(listed?.Id ?? '').inspect();
    expect(HostConfig.NetworkMode).toBe('none');
    expect(Mounts).toMatchObject([{ Source: socketFolder, Destination: socketFolder, RW: false }]);
    await adapter.stop();
    expect(await containersOf(process.pid)).toEqual([]);
  });

  it("the engine tells an adapter's CPU time, which grows only while it computes", async () => {
    const idle = await launchBesideSilentService(await prepareClient('node', inContainer));
    await idle.receive();
    await vi.waitFor(async () => {
      const before = await idle.adapter.cpuTimeMs();
      await sleep(100);
      expect(before).toBeGreaterThan(0);
      expect(await idle.adapter.cpuTimeMs()).toBe(before);
    }, longTimeout);

    const [{ Image }] = await containersOf(process.pid);
    const spinning = await launchContainer(Image, (container) =>
      container.withEntrypoint(['node', '-e', 'for (;;);']),
    );
    onTestFinished(() => spinning.stop());
    await vi.waitFor(async () => expect(await spinning.cpuTimeMs()).toBeGreaterThan(500), longTimeout);
  });

  it('an adapter that dies is quoted, and nothing is left', async () => {
    const client = nodeClientThat('console.error("last words"); process.exit(7);');
    const running = cli([
      'run',
      '--runtime',
      'container',
      '--client',
      client,
      '--json',
      '--out',
      testFolder(),
    ]);
    const run = await running;
    expect(run.exitCode).toBe(2);
    expect(JSON.parse(String(run.stdout)).clients[0].reason).toMatch(/exit code 7[^]*last words/);
    expect(await containersOf(running.pid)).toEqual([]);
  });

  it.each(['SIGINT', 'SIGKILL'] as const)(
    'an adapter that never ends is removed after %s',
    async (signal) => {
      const client = nodeClientThat('await new Promise(() => setInterval(() => {}, 1000));');
      await prepareClient(client, inContainer);
      const args = ['run', '--runtime', 'container', '--client', client, '--out', testFolder()];
      const run = execa(process.execPath, [cliPath, ...args], {
        reject: false,
        env: { TMPDIR: testFolder() },
      });
      const left = () => containersOf(run.pid);
      await vi.waitFor(
        async () => expect((await left()).map(({ State }) => State)).toContain('running'),
        longTimeout,
      );
      process.kill(run.pid as number, signal);
      await run;
      if (signal === 'SIGINT') expect(await left()).toEqual([]);
      await vi.waitFor(async () => expect(await left()).toEqual([]), longTimeout);
    },
  );

  it('the mock serves a client on the host', async () => {
    const files = new Map(
      ['LICENSE', 'package.json'].map((name) => [name, { content: readFileSync(join(repository, name)) }]),
    );
    for (const folder of ['packages/cli/bin', 'packages/cli/dist', 'fixtures/cases', 'suites'])
      addTree(files, folder, readTree(join(repository, folder)));
    const image = await buildImage({ name: 'the mock', dockerfile: 'mock', files }, {});
    const folder = testFolder();
    chmodSync(folder, 0o777);
    writeFileSync(
      join(folder, 'ping.yaml'),
      '{ id: a/ping, title: Ping, level: required, rule: Ping., client: { auth: { type: none } }, call: { operation: Ping },\n' +
        '  response: { body: { wire_protocol_version_maj: 4, wire_protocol_version_min: 2 } } }',
      { mode: 0o644 },
    );
    const mock = await launchContainer(image, (container) =>
      container
        .withBindMounts([{ source: folder, target: '/run/mock' }])
        .withCommand(['--cases', '/run/mock/ping.yaml', '--parsec-socket', '/run/mock/parsec.sock']),
    );
    onTestFinished(() => mock.stop());
    await vi.waitFor(
      () => expect(existsSync(join(folder, 'parsec.sock')), mock.output()).toBe(true),
      longTimeout,
    );
    const client = await ParsecClient.connect({
      endpoint: `unix:${folder}/parsec.sock`,
      provider: 1,
      authenticator: 'none',
    });
    expect(await client.ping()).toEqual({ major: 4, minor: 2 });
  });
}
