import { chmodSync, readFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '@parsec-conformance/support';
import type { PrepareOptions } from '../adapter.js';
import { fetchServiceSource } from '../services/crate-source.js';
import type { PreparedService } from '../services/prepared-service.js';
import { type ServiceRelease, serviceRelease } from '../services/releases.js';
import { type ServiceLauncher, startService } from '../services/start.js';
import { buildImage, type ImageRecipe } from './image.js';
import { launchContainer } from './launch.js';
import { vendorCrates } from './vendor.js';

const configInContainer = '/etc/parsec-config.toml';
// Anyone may add a file, and only its owner or the folder's may remove it, as in /tmp.
const sharedMode = 0o1033;

function recipeOf(release: ServiceRelease, options: PrepareOptions): ImageRecipe {
  const updates = Object.entries(release.lockUpdates).map(([locked, wanted]) => `${locked}=${wanted}`);
  return {
    name: `parsec-service ${release.version}`,
    dockerfile: 'service',
    files: new Map(),
    args: {
      VERSION: release.version,
      FEATURES: ['mbed-crypto-provider', ...release.authenticatorFeatures].join(','),
      LOCK_UPDATES: updates.join(' '),
    },
    async vendor(context) {
      renameSync(await fetchServiceSource(release, context, options), join(context, 'service'));
      await vendorCrates(join(context, 'service'), options);
    },
  };
}

/** The key store stays in the container and goes with it. */
function containerLauncher(image: string): ServiceLauncher {
  return async ({ configPath, socketFolder, env }) => {
    // Which of the host's users the container's is depends on the engine, so ownership cannot grant this.
    const { mode } = statSync(socketFolder);
    chmodSync(socketFolder, mode | sharedMode);
    return launchContainer(image, (container) =>
      container
        .withCommand(['--config', configInContainer])
        .withEnvironment(env)
        .withCopyContentToContainer([
          { content: readFileSync(configPath), target: configInContainer, mode: 0o444 },
        ])
        .withBindMounts([{ source: socketFolder, target: socketFolder }]),
    );
  };
}

export async function prepareServiceImage(
  version: string,
  options: PrepareOptions,
): Promise<PreparedService> {
  const recipe = recipeOf(serviceRelease(version), options);
  const launcher = containerLauncher(await buildImage(recipe, options));
  return {
    version,
    providers: ['MbedCrypto'],
    async start(startOptions = {}) {
      if (startOptions.workdir !== undefined) {
        throw new UserError('A service in a container cannot use a working directory on the host.', {
          remedy: 'Use --runtime process.',
        });
      }
      return startService(recipe.name, launcher, { signal: options.signal, ...startOptions });
    },
  };
}
