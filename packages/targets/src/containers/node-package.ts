import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { readTextFile } from '@parsec-conformance/support';
import { type FileTree, addTree, readTree } from '../clients/file-tree.js';

function installedDependencies(folder: string): [name: string, folder: string][] {
  const manifest = join(folder, 'package.json');
  const { dependencies, optionalDependencies } = JSON.parse(readTextFile(manifest)) as Record<
    string,
    object | undefined
  >;
  // The trailing slash keeps a package such as `buffer` from being taken for Node's own.
  const searched = createRequire(manifest).resolve.paths('package/') ?? [];
  return Object.keys({ ...dependencies, ...optionalDependencies }).flatMap((name): [string, string][] => {
    const found = searched
      .map((modules) => join(modules, name))
      .find((path) => existsSync(join(path, 'package.json')));
    return found === undefined ? [] : [[name, realpathSync(found)]];
  });
}

/** A `node_modules` folder with what the package in `root` needs at run time, wherever that is installed. */
export function readDependencies(root: string): FileTree {
  const files: FileTree = new Map();
  const hoisted = new Map<string, string>();
  const visit = (folder: string, place: string, outer: ReadonlyMap<string, string>): void => {
    const nested = new Map(outer);
    const added: [folder: string, place: string, isNested: boolean][] = [];
    for (const [name, source] of installedDependencies(folder)) {
      const visible = nested.get(name) ?? hoisted.get(name);
      if (visible === source) continue;
      const isNested = visible !== undefined;
      (isNested ? nested : hoisted).set(name, source);
      added.push([source, join(isNested ? place : '', 'node_modules', name), isNested]);
    }
    for (const [source, destination, isNested] of added) {
      addTree(files, destination, readTree(source));
      visit(source, destination, isNested ? nested : new Map());
    }
  };
  visit(realpathSync(root), '', new Map());
  return files;
}
