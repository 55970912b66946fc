export default {
  // A type in a function's signature is exported with it.
  ignoreExportsUsedInFile: { interface: true, type: true },
  ignoreBinaries: ['tar', 'mkfifo'],
  workspaces: {
    '.': {
      entry: ['test/**/*.test.ts'],
      project: ['test/**/*.ts', '*.js'],
      // The installed package loads these, or has them in its types. Everything else is bundled.
      ignoreDependencies: ['node-sqlite3-wasm', 'protobufjs', 'testcontainers', 'yaml', 'zod'],
    },
    scripts: { entry: ['**/*.js'] },
    'packages/*': {
      entry: [
        'src/{index,main}.ts',
        'test/**/*.test.ts',
        // Programs that are started by their path, or put into the page.
        '{bundle.config.js,scripts/*.js,test/**/*.js}',
        'src/{browser/main,containers/remove-orphan}.ts',
      ],
      project: ['{src,test,bin}/**/*.{ts,js,cjs}'],
    },
    'packages/api': { entry: ['src/*.ts', 'test/*.test.ts', '{bundle.config,scripts/*}.js'] },
  },
};
