import type { LaunchOptions, PreparedClient } from '../adapter.js';
import { launchProcess } from '../process/index.js';

/** What an adapter is told, in a process or a container. */
export function adapterEnvironment({ socketFolder, env }: LaunchOptions): Record<string, string> {
  return {
    // Until the first call names an endpoint, a client must not find the machine's own service.
    PARSEC_SERVICE_ENDPOINT: `unix:${socketFolder}/no-service.sock`,
    ...env,
  };
}

/** Go's os/user needs these under a uid that has no account, and a verdict must not depend on that. */
export const fallbackAccount = { USER: 'adapter', HOME: '/' };

/** Launches an adapter as a child process. */
export function processLauncher(
  program: string,
  args: readonly string[],
  overrides: NodeJS.ProcessEnv = {},
): PreparedClient['launch'] {
  return (launch) => {
    const env = { ...fallbackAccount, ...process.env, ...overrides, ...adapterEnvironment(launch) };
    return Promise.resolve(launchProcess(program, args, { env }));
  };
}
