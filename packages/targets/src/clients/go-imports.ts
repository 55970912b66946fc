import { dirname, join } from 'node:path';
import type { FileTree } from './file-tree.js';

function importsOf(source: string): string[] {
  if (/^\/\/ ?(go:build|\+build) ignore\s*$/m.test(source)) return [];
  const code = source.replace(/"[^"\n]*"|`[^`]*`|\/\/.*|\/\*[^]*?\*\//g, (token) =>
    token.startsWith('/') ? '' : token,
  );
  // Imports come before any other declaration.
  const [header = ''] = code.split(/^(?:func|type|var|const)\b/m, 1);
  return [...header.matchAll(/["`]([^"`\n]+)["`]/g)].map(([, path = '']) => path);
}

function sourcesIn(files: FileTree, folder: string): string[] {
  return [...files]
    .filter(([path]) => dirname(path) === folder && /(^|\/)[^._/][^/]*(?<!_test)\.go$/.test(path))
    .map(([, { content }]) => String(content));
}

/** A folder under another go.mod belongs to that module. */
function isInNestedModule(files: FileTree, folder: string): boolean {
  return folder !== '.' && (files.has(join(folder, 'go.mod')) || isInNestedModule(files, dirname(folder)));
}

export interface MissingPackage {
  path: string;
  /** The client's package that imports it. Absent if the adapter does. */
  importer?: string;
}

/** The first package of `module` that a build needs and `client` lacks. Go would ask a proxy for it. */
export function findMissingPackage(
  module: string,
  adapter: FileTree,
  client: FileTree,
): MissingPackage | undefined {
  const needed = new Map<string, string | undefined>();
  const addImports = (sources: string[], importer?: string): void => {
    for (const path of sources.flatMap(importsOf)) {
      if (`${path}/`.startsWith(`${module}/`) && !needed.has(path)) needed.set(path, importer);
    }
  };
  addImports(sourcesIn(adapter, 'adapter'));
  for (const [path, importer] of needed) {
    const folder = path.slice(module.length + 1) || '.';
    const sources = isInNestedModule(client, folder) ? [] : sourcesIn(client, folder);
    if (sources.length === 0) return { path, importer };
    addImports(sources, path);
  }
  return undefined;
}
