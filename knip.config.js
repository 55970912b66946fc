export default {
  // A type in a function's signature is exported with it.
  ignoreExportsUsedInFile: { interface: true, type: true },
  ignoreBinaries: ['tar', 'mkfifo', 'openssl'],
  workspaces: {
    '.': {
      entry: ['test/**/*.test.ts'],
      project: ['test/**/*.ts', '*.js'],
      // The installed package loads these, or has them in its types. Everything else is bundled.
      ignoreDependencies: ['node-sqlite3-wasm', 'testcontainers', 'zod'],
    },
    scripts: { entry: ['**/*.js'] },
    'packages/*': {
      // Tests, and programs that are started by their path or put into the page.
      entry: ['{src/{index,main,browser/main,containers/remove-orphan}.ts,test/**/*.{test.ts,js}}'],
      project: ['{src,test,bin}/**/*.{ts,js,cjs}'],
    },
    // The programs in bin/ load these from the bundle.
    'packages/cli': { entry: ['src/{code-cache,main,mock-main}.ts', 'test/*.test.ts', '*.js'] },
    // A test starts jest by its path.
    'packages/client': { entry: ['test/*.test.ts', 'bundle.config.js'], ignoreDependencies: ['jest'] },
    'packages/api': { entry: ['src/*.ts', 'test/*.test.ts', '{bundle.config,scripts/*}.js'] },
  },
};
