import { once } from 'node:events';
import { describe, expect, it, vi, onTestFinished } from 'vitest';
import { prepareClient } from '@parsec-conformance/targets';
import { testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks } from '../../../test/helpers/needs.js';
import { launchBesideSilentService } from './adapter-harness.js';

describe.skipIf(lacks('cargo', 'cc'))('the Rust adapter', { timeout: coldBuildMs }, () => {
  it.each([
    ['0.12.0', 22],
    ['0.13.0', 24],
    ['0.16.0', 29],
  ])(
    'for %s offers %i operations, goes by the endpoint, and exits while its client hangs',
    async (version, count) => {
      const { adapter, channel, service, send, receive } = await launchBesideSilentService(
        await prepareClient(`rust@${version}`),
      );
      const greeting = await receive();
      expect(greeting).toMatchObject({
        protocol: 1,
        library: 'parsec-client',
        version,
        uid: process.getuid?.(),
      });
      expect(new Set(greeting.operations).size).toBe(count);
      send({ operation: 'Ping' });
      await once(service, 'connection');
      channel.end();
      expect(await adapter.ended).toBe('exit code 0');
    },
  );

  it('blames the client only for what the client did', async () => {
    const { setup, send, receive } = await launchBesideSilentService(await prepareClient('rust@0.16.0'));
    await receive();
    for (const [call, outcome] of [
      [{ operation: 'Ping', client: undefined }, 'adapter_error'],
      [{ operation: 'PsaDestroyKey' }, 'adapter_error'],
      [{ operation: 'PsaHashCompute', arguments: { alg: 'SHA_256', input: 'xy' } }, 'adapter_error'],
      [{ operation: 'PsaHashCompute', arguments: { alg: 'HASH_NONE', input: '' } }, 'unsupported'],
      [{ operation: 'PsaMacCompute' }, 'unsupported'],
      [{ operation: 'Ping', client: { ...setup, provider: 200 } }, 'unsupported'],
      [
        { operation: 'Ping', client: { ...setup, auth: { type: 'jwt_svid', token: 'a.b.c' } } },
        'unsupported',
      ],
      [{ operation: 'Ping', client: { ...setup, timeout_ms: 20 } }, 'failed'],
    ] as const) {
      send(call);
      expect(await receive(), JSON.stringify(call)).toMatchObject({ id: 1, outcome });
    }
  });

  it('is not built again when nothing has changed', async () => {
    await prepareClient('rust@0.16.0');
    const progress = vi.fn();
    await prepareClient('rust@0.16.0', { progress });
    expect(progress).not.toHaveBeenCalled();
  });
});

it.each([
  ['rust@0.16.0', /rustup/],
  ['go@f0a77d2', /install go/],
])('%s is unavailable without its toolchain, and says how to get it', async (id, remedy) => {
  vi.stubEnv('PATH', testFolder());
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(prepareClient(id)).rejects.toMatchObject({
    name: 'UnavailableError',
    remedy: expect.stringMatching(remedy),
  });
});
