import { join } from 'node:path';
import { messageOf, readTextFile, shippedPath } from '@parsec-conformance/support';
import { UnavailableError } from '../unavailable.js';
import type { ClientSource } from './client-id.js';
import { type FileTree, addTree, readTree, textFile } from './file-tree.js';
import { findMissingPackage } from './go-imports.js';
import { type AdapterProject, requireEndpointVariable } from './project.js';

export const goClientModule = 'github.com/parallaxsecond/parsec-client-go';

/** The first commit on the main branch with ListClients and DeleteClient. */
export const goTooOldRemedy =
  'If this version is older than commit cb78842 (January 2022), it is too old for the adapter: test a newer one.';

function requirePackages(folder: string, adapter: FileTree, client: FileTree): void {
  const { path, importer } = findMissingPackage(goClientModule, adapter, client) ?? {};
  if (path === undefined) return;
  throw new UnavailableError(
    `${folder} has no package ${path}, which ${importer ?? 'the adapter'} imports.`,
    {
      remedy: importer === undefined ? goTooOldRemedy : 'Add the package, or generate it, before the run.',
    },
  );
}

function requireClientModule(folder: string): void {
  const path = join(folder, 'go.mod');
  const remedy = `Name the root folder of a checkout of ${goClientModule}. ${goTooOldRemedy}`;
  let text: string;
  try {
    text = readTextFile(path);
  } catch (error) {
    throw new UnavailableError(messageOf(error), { remedy, cause: error });
  }
  if (/^module\s+"?([^\s"]+)/m.exec(text)?.[1] !== goClientModule) {
    throw new UnavailableError(`${path} declares another module than the Parsec client.`, { remedy });
  }
}

function adapterFiles(): FileTree {
  return addTree(new Map(), 'adapter', readTree(shippedPath('packages/adapter-go')));
}

/** A folder declares no version. As for any importer, Go ignores the `replace` lines of its go.mod. */
function folderProject(folder: string): AdapterProject {
  requireClientModule(folder);
  const sources = readTree(folder);
  requireEndpointVariable(folder, sources, /(?<!_test)\.go$/, goTooOldRemedy);

  const files = adapterFiles();
  requirePackages(folder, files, sources);
  const manifest = String(files.get('adapter/go.mod')?.content);
  const client = `\nrequire ${goClientModule} v0.0.0\n\nreplace ${goClientModule} => ../client\n`;
  files.set('adapter/go.mod', textFile(manifest + client));
  const checksums = sources.get('go.sum');
  if (checksums !== undefined) files.set('adapter/go.sum', checksums);
  return {
    name: 'parsec-client-go from source',
    version: undefined,
    files: addTree(files, 'client', sources),
  };
}

export function goProject(source: ClientSource): AdapterProject {
  if ('folder' in source) return folderProject(source.folder);
  return { name: `parsec-client-go ${source.version}`, version: source.version, files: adapterFiles() };
}
