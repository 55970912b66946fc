import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { startRecorder } from '@parsec-conformance/mock';
import { prepareService } from '@parsec-conformance/targets';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, skipsLiveTests } from '../../../test/helpers/needs.js';
import { ping, writeTests } from './helpers/frames.js';
import { prepareParsecTool } from './helpers/parsec-tool.js';
import { started, startProgram } from './helpers/program.js';

describe.skipIf(skipsLiveTests())('parsec-tool 0.7.0', () => {
  let tool: Awaited<ReturnType<typeof prepareParsecTool>>;
  beforeAll(async () => void (tool = await prepareParsecTool()), coldBuildMs);

  it('pings the drop-in, and fails instead of hanging on what it does not know', async () => {
    const folder = testFolder();
    writeTests(join(folder, 'generator_output'), { ping });
    const { socketPath } = await startProgram(folder);
    expect(await tool(socketPath, 'ping')).toMatchObject({ exitCode: 0, stdout: '1.0' });
    expect((await tool(socketPath, 'list-providers')).exitCode).toBe(1);
  });

  it('discovers the service of a case, and gets its answer', async () => {
    const call = { operation: 'PsaGenerateRandom', arguments: { size: 3 } };
    const client = { auth: { type: 'direct', application: 'parsec-tool' } };
    const about = { id: 'tool/random', title: 'Random bytes', level: 'required', rule: 'They arrive.' };
    const mock = await started({
      tests: [{ ...about, client, call, response: { body: { random_bytes: 'c0ffee' } } }],
    });
    expect((await tool(mock.socketPath, 'generate-random', '--nbytes', '3')).stdout).toContain('C0 FF EE');
    expect(mock.result().state).toBe('passed');
  });

  it('sees the same from a recording as from service 1.5.0', { timeout: coldBuildMs }, async () => {
    const commands = [
      ['list-keys'],
      ['create-ecc-key', '--key-name', 'clé'],
      ['list-keys'],
      ['sign', '--key-name', 'clé', 'hello'],
      ['export-public-key', '--key-name', 'clé'],
      ['generate-random', '--nbytes', '16'],
      ['generate-random', '--nbytes', '16'],
      ['delete-key', '--key-name', 'clé'],
      ['delete-key', '--key-name', 'clé'],
    ];
    async function session(socketPath: string) {
      const seen = [];
      for (const command of commands) {
        const { exitCode, stdout } = await tool(socketPath, ...command);
        seen.push({ exitCode, stdout });
      }
      return seen;
    }
    const service = await (await prepareService('1.5.0')).start({ authenticator: 'UnixPeerCredentials' });
    onTestFinished(() => service.stop());
    const [socketPath, folder] = [join(testFolder(), 'recorder.sock'), testFolder()];
    const recorder = await startRecorder({ upstream: service.socketPath, socketPath, testFolder: folder });
    onTestFinished(recorder.close);

    const real = await session(socketPath);
    expect(real.map(({ exitCode }) => exitCode)).toEqual([0, 0, 0, 0, 0, 0, 0, 0, 1]);
    expect(real[5]?.stdout).not.toBe(real[6]?.stdout);
    const mock = await started({ testFolder: folder, mode: 'sequential' });
    expect(await session(mock.socketPath)).toEqual(real);
    expect(mock.result()).toMatchObject({ state: 'passed', matched: readdirSync(folder).length });
  });
});
