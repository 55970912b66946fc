// Copies the declarations of the workspace packages into dist/types, with relative imports in place of package
// names, because an installed package has no workspace to resolve those in.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

const packages = join(import.meta.dirname, '../..');
const types = join(packages, 'api/dist/types');
const workspaceImport = /(?<=["'])(?:@parsec-conformance\/([\w-]+)|parsec-node-client)(?=["'])/g;
const collected = new Set();

/** @param {string} name @returns {void} */
function collect(name) {
  if (collected.has(name)) return;
  collected.add(name);
  const dist = join(packages, name, 'dist');
  const files = readdirSync(dist, { recursive: true, encoding: 'utf8' });
  for (const file of files.filter((path) => path.endsWith('.d.ts') && !path.startsWith('types/'))) {
    const destination = join(types, name, file);
    const text = readFileSync(join(dist, file), 'utf8')
      .replace(/^\/\/# sourceMappingURL=.*/m, '')
      .replace(workspaceImport, (_, other = 'client') => {
        collect(other);
        return relative(dirname(destination), join(types, other, 'index.js'));
      });
    mkdirSync(dirname(destination), { recursive: true });
    writeFileSync(destination, text);
  }
}

collect('api');
// As the code is, so that a CommonJS program may import them too.
writeFileSync(join(types, 'package.json'), '{ "type": "commonjs" }\n');
