import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** @param {string} folder @param {string} extension @returns {string[]} */
function filesIn(folder, extension) {
  const path = join(import.meta.dirname, folder);
  return existsSync(path)
    ? readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith(extension))
    : [];
}

// TypeScript lets a CommonJS program import only declarations that are CommonJS too.
const commonJsDeclarations = {
  name: 'commonjs-declarations',
  generateBundle() {
    for (const name of filesIn('dist', '.d.ts')) {
      const source = readFileSync(join(import.meta.dirname, 'dist', name), 'utf8')
        .replace(/^\/\/# sourceMappingURL=.*/m, '')
        .replace(/(from '\.[^']*)\.js'/g, "$1.cjs'");
      this.emitFile({ type: 'asset', fileName: name.replace(/ts$/, 'cts'), source });
    }
  },
};

export default [
  // Each module is compiled alone, so that nothing is inlined: people read these files, and tests plant bugs in them.
  {
    input: Object.fromEntries(
      filesIn('src', '.ts').map((name) => [name.slice(0, -'.ts'.length), `src/${name}`]),
    ),
    external: (_, importer) => importer !== undefined,
    makeAbsoluteExternalsRelative: false,
  },
  // For loaders that cannot require an ES module, such as Jest's. Node can, and so has one copy of each class.
  {
    input: 'src/index.ts',
    external: /^protobufjs/,
    plugins: [commonJsDeclarations],
    output: { format: 'cjs', entryFileNames: 'index.cjs' },
  },
];
