// Each dynamic import becomes a chunk, so a command loads only its own code. CommonJS, because starting Node's ES
// module loader would add half as much again to the time of --help.
export default [
  {
    input: { main: 'src/main.ts', 'mock-main': 'src/mock-main.ts' },
    // These load WebAssembly or native code from beside themselves. The root manifest installs them.
    external: ['node-sqlite3-wasm', 'testcontainers'],
    preserveEntrySignatures: 'allow-extension',
    output: {
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name]-[hash].cjs',
      dynamicImportInCjs: false,
    },
  },
];
