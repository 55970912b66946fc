import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const allTests = ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'];
// Testcontainers keeps the first engine that it finds for as long as the process lives.
const isolatedTests = ['packages/targets/test/docker.test.ts'];
const runsLiveTests = Boolean(process.env.CI || process.env.PARSEC_CONFORMANCE_LIVE);

export default defineConfig({
  // Workspace packages resolve to their source, so a test needs no build unless it starts a command.
  ssr: { resolve: { conditions: ['@parsec-conformance/source', 'node'] } },
  test: {
    projects: [
      // A new process for each file would load the packages 140 times. So a test has to undo whatever it changes.
      { extends: true, test: { name: 'shared', include: allTests, exclude: isolatedTests, isolate: false } },
      { extends: true, test: { name: 'isolated', include: isolatedTests } },
    ],
    // Many tests only wait, for a hang or for an adapter.
    maxWorkers: availableParallelism() + 1,
    // Generous on purpose: no test measures speed, and a busy machine must not fail one.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    env: {
      // Tests never ask a module proxy for the Go client.
      GOPROXY: 'off',
      // Node parses these at each of a thousand starts, and only the live tests reach a registry with it.
      ...(!runsLiveTests && { NODE_EXTRA_CA_CERTS: '' }),
    },
  },
});
