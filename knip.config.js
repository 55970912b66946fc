export default {
  entry: [
    'packages/*/src/index.ts',
    'packages/cli/src/main.ts',
    // Programs that are started by their path, or put into the page.
    'packages/adapter-node/src/main.ts',
    'packages/report/src/browser/main.ts',
    'packages/targets/src/containers/remove-orphan.ts',
    'packages/runner/test/adapters/*.js',
    'scripts/*.js',
    'scripts/bench/**/*.js',
    'scripts/mutation/{score,plugins,mutant-adapter}.js',
    'packages/kim/test/failing-disk.js',
  ],
  // A type in a function's signature is exported with it.
  ignoreExportsUsedInFile: { interface: true, type: true },
  ignoreBinaries: ['tar', 'mkfifo'],
  project: ['packages/*/{src,test,bin}/**/*.{ts,js,cjs}', 'scripts/**/*.js', 'test/**/*.ts'],
};
