import type { PreparedClient } from '../adapter.js';
import { launchProcess } from '../process/index.js';

/** Launches an adapter as a child process. */
export function processLauncher(program: string, args: readonly string[]): PreparedClient['launch'] {
  return ({ socketFolder, env }) => {
    // Until the first call names an endpoint, a client must not find the machine's own service.
    const nowhere = `unix:${socketFolder}/no-service.sock`;
    const whole = { ...process.env, PARSEC_SERVICE_ENDPOINT: nowhere, ...env };
    return Promise.resolve(launchProcess(program, args, { env: whole }));
  };
}
