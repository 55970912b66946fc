// Docker beside Podman. It builds only the images of Node, since the others take minutes to compile.
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { coldBuildMs, skipsLiveTests, skipsWithout } from '../../../test/helpers/needs.js';
import { findEngine } from '../src/containers/engine.js';
import { checkEngine } from './engine-checks.js';

const host = process.env.PRIVATE_DOCKER_HOST;
const lacksDocker = skipsLiveTests() || skipsWithout(Boolean(host), 'Docker in PRIVATE_DOCKER_HOST');

describe.skipIf(lacksDocker)('under Docker', { timeout: coldBuildMs }, () => {
  beforeAll(() => void vi.stubEnv('DOCKER_HOST', host));

  it('the engine is Docker', async () => {
    const { Components } = await (await findEngine()).version();
    expect(Components.map(({ Name }) => Name)).toContain('containerd');
  });

  checkEngine(['node']);
});
