// The code is CommonJS, and each path also has an ES module that passes its names on. So a program that both
// imports and requires the package still has one copy of each class.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const manifest = JSON.parse(readFileSync(join(import.meta.dirname, '../../package.json'), 'utf8'));
const installed = Object.keys(manifest.dependencies);
const entries = readdirSync(join(import.meta.dirname, 'src')).filter((name) => name.endsWith('.ts'));

const moduleWrappers = {
  name: 'module-wrappers',
  generateBundle(_, files) {
    for (const { name, fileName, exports } of Object.values(files).filter(({ isEntry }) => isEntry)) {
      const source = `import api from './${fileName}';\n\nexport const { ${exports.join(', ')} } = api;\n`;
      this.emitFile({ type: 'asset', fileName: `${name}.mjs`, source });
    }
  },
};

export default [
  {
    input: Object.fromEntries(entries.map((name) => [basename(name, '.ts'), `src/${name}`])),
    external: (id) => installed.some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [moduleWrappers],
    output: {
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: 'chunk-[name]-[hash].cjs',
      dynamicImportInCjs: false,
    },
  },
];
