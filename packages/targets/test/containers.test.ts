import { describe, expect, it, onTestFinished } from 'vitest';
import { ParsecClient } from 'parsec-node-client';
import { prepareService } from '@parsec-conformance/targets';
import { coldBuildMs, skipsLiveTests, skipsWithout } from '../../../test/helpers/needs.js';
import { checkEngine, containersOf, inContainer } from './engine-checks.js';

const lacksEngine =
  skipsLiveTests() || skipsWithout(Boolean(process.env.DOCKER_HOST), 'an engine in DOCKER_HOST');

describe.skipIf(lacksEngine)('in a container', { timeout: coldBuildMs }, () => {
  checkEngine(['node', 'rust@0.16.0']);

  it('a real service keeps a key, and is removed', async () => {
    const service = await (await prepareService('1.5.0', inContainer)).start();
    onTestFinished(() => service.stop());
    const client = await ParsecClient.connect({
      endpoint: `unix:${service.socketPath}`,
      application: 'test',
    });
    await client.generateKey('key', {
      type: 'AES',
      bits: 128,
      usage: ['ENCRYPT'],
      algorithm: { name: 'GCM' },
    });
    expect(await client.listKeys()).toMatchObject([{ name: 'key', provider: 1 }]);
    await service.stop();
    expect(await containersOf(process.pid)).toEqual([]);
  });
});
