import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Workspace packages resolve to their source, so a test needs no build unless it starts a command.
  ssr: { resolve: { conditions: ['@parsec-conformance/source', 'node'] } },
  test: {
    include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    // The default leaves a core idle, and many tests only wait.
    maxWorkers: '100%',
    // Generous on purpose: no test measures speed, and a busy machine must not fail one.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests never ask a module proxy for the Go client.
    env: { GOPROXY: 'off' },
  },
});
