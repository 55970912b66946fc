import { join } from 'node:path';
import { shippedPath, UserError } from '@parsec-conformance/support';
import type { PreparedClient, PrepareOptions } from '../adapter.js';
import type { ClientId } from '../clients/client-id.js';
import { type FileTree, addTree, readTree, textFile } from '../clients/file-tree.js';
import { goProject } from '../clients/go-project.js';
import { adapterEnvironment, fallbackAccount } from '../clients/launch.js';
import { nodeClientFolder, nodeClientVersion } from '../clients/node.js';
import { rustProject } from '../clients/rust-project.js';
import { findEngine } from './engine.js';
import { buildImage, type ImageRecipe } from './image.js';
import { launchContainer, unprivilegedUid } from './launch.js';
import { readDependencies } from './node-package.js';
import { vendorCrates, vendorModules } from './vendor.js';

type ClientRecipe = ImageRecipe & { version: string | undefined };

function nodeRecipe(chosen: string | undefined): ClientRecipe {
  const version = nodeClientVersion(chosen);
  const folder = nodeClientFolder(chosen);
  const files: FileTree = new Map([['adapter/package.json', textFile('{ "type": "module" }\n')]]);
  addTree(files, 'adapter', readTree(shippedPath('packages/adapter-node/dist')));
  addTree(files, 'client', readTree(folder));
  addTree(files, 'client', readDependencies(folder));
  return { name: 'the Node client', dockerfile: 'adapter-node', files, version };
}

function recipeOf(client: ClientId, options: PrepareOptions): ClientRecipe {
  switch (client.language) {
    case 'node':
      return nodeRecipe(client.folder);
    case 'rust':
      return {
        ...rustProject(client.source),
        dockerfile: 'adapter-rust',
        vendor: (context) => vendorCrates(join(context, 'adapter'), options),
      };
    case 'go': {
      const project = goProject(client.source);
      return {
        ...project,
        dockerfile: 'adapter-go',
        args: { VERSION: project.version ?? 'source' },
        vendor: (context) => vendorModules(join(context, 'adapter'), project.version, options),
      };
    }
    case 'exec':
      throw new UserError('An exec: adapter has no image, so it cannot be run with --runtime container.', {
        remedy: 'Use --runtime process; its command may start a container of its own.',
      });
  }
}

function containerLauncher(image: string): PreparedClient['launch'] {
  return (launch) => {
    // The engine sets the uid, since nothing in the container is allowed to.
    const { PARSEC_CONFORMANCE_UID: wanted, ...env } = adapterEnvironment(launch);
    const uid = Number(wanted) || unprivilegedUid;
    return launchContainer(image, (container) =>
      container
        .withUser(`${uid}:${uid}`)
        .withEnvironment({ ...fallbackAccount, ...env })
        // A socket can be connected to on a read-only mount.
        .withBindMounts([{ source: launch.socketFolder, target: launch.socketFolder, mode: 'ro' }]),
    );
  };
}

export async function prepareClientImage(
  id: string,
  client: ClientId,
  options: PrepareOptions,
): Promise<PreparedClient> {
  await findEngine();
  const recipe = recipeOf(client, options);
  const launch = containerLauncher(await buildImage(recipe, options));
  return { id, language: client.language, version: recipe.version, launch };
}
