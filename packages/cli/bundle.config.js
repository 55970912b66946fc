import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';

const bytecode = {
  name: 'bytecode',
  buildStart: () => rmSync(join(import.meta.dirname, 'dist/bytecode'), { recursive: true, force: true }),
  writeBundle: () => void execFileSync(process.execPath, [join(import.meta.dirname, 'write-bytecode.js')]),
};

// Each dynamic import becomes a chunk, so a command loads only its own code. CommonJS, because starting Node's ES
// module loader would add half as much again to the time of --help.
export default [
  {
    input: { main: 'src/main.ts', 'mock-main': 'src/mock-main.ts', 'code-cache': 'src/code-cache.ts' },
    // These load WebAssembly or native code from beside themselves. The root manifest installs them.
    external: ['node-sqlite3-wasm', 'testcontainers'],
    preserveEntrySignatures: 'allow-extension',
    plugins: [bytecode],
    output: {
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name]-[hash].cjs',
      dynamicImportInCjs: false,
    },
  },
];
