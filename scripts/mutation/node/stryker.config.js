/** @type {import('@stryker-mutator/api/core').PartialStrykerOptions} */
export default {
  // The last two do not speak the protocol, so no case can reach them.
  mutate: ['packages/client/src/**/*.ts', '!**/*.generated.ts', '!**/arguments/**', '!**/node-crypto/**'],
  // Only the client goes into the sandbox. It is built once, with a switch for every mutant.
  ignorePatterns: ['**', '!/tsconfig.base.json', '!/packages/client/*.json', '!/packages/client/src/**'],
  buildCommand: 'tsc --project packages/client --noCheck --emitDeclarationOnly false',
  plugins: ['./scripts/mutation/node/plugins.js'],
  testRunner: 'conformance',
  ignorers: ['message-texts'],
  coverageAnalysis: 'perTest',
  // The suite detects a hang itself. Stryker's own limit would take a busy machine for a kill.
  timeoutMS: 30 * 60_000,
  reporters: ['progress-append-only', 'html', 'json'],
  htmlReporter: { fileName: 'results/mutation/report.html' },
  jsonReporter: { fileName: 'results/mutation/report.json' },
  cleanTempDir: 'always',
  warnings: { slow: false, unknownOptions: true, preprocessorErrors: true, unserializableOptions: true },
};
