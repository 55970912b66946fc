import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileError, UserError } from '@parsec-conformance/support';
import type { PrepareOptions } from '../adapter.js';
import { askTool, launchProcess } from '../process/index.js';
import { buildService } from './build.js';
import type { PreparedService } from './prepared-service.js';
import { serviceRelease } from './releases.js';
import { type ServiceLauncher, startService } from './start.js';

function processLauncher(bin: string): ServiceLauncher {
  return ({ configPath, workdir, env }) => {
    // Under systemd, these would hand the service a socket that is not ours.
    const inherited = { ...process.env, LISTEN_FDS: undefined, NOTIFY_SOCKET: undefined };
    return launchProcess(bin, ['--config', configPath], {
      cwd: workdir,
      env: { ...inherited, RUST_BACKTRACE: '0', RUST_LOG: undefined, ...env },
      keepBytes: 64 * 1024,
      // A service that is killed leaves its handles loaded in the TPM.
      graceMs: 10_000,
    });
  };
}

async function checkedProgram(path: string): Promise<string> {
  const bin = resolve(path);
  try {
    accessSync(bin, constants.X_OK);
  } catch (error) {
    throw fileError('run', path, error);
  }
  if (!statSync(bin).isFile()) throw new UserError(`Cannot run ${path}: it is not a file.`);
  if (/\s0\.[0-4]\.\d/.test((await askTool(bin, ['--version'])) ?? '')) {
    throw new UserError(`${path} is older than 0.5.0, so it cannot be given a private socket.`, {
      remedy: 'Use a later build.',
    });
  }
  return bin;
}

export async function prepareServiceProcess(
  service: string | { bin: string },
  options: PrepareOptions,
): Promise<PreparedService> {
  const { bin, providers } =
    typeof service === 'string'
      ? await buildService(serviceRelease(service), options)
      : { bin: await checkedProgram(service.bin), providers: undefined };
  const version = typeof service === 'string' ? service : bin;
  const name = typeof service === 'string' ? `parsec-service ${service}` : service.bin;
  const launcher = processLauncher(bin);
  return {
    version,
    providers,
    start: (startOptions = {}) => startService(name, launcher, { signal: options.signal, ...startOptions }),
  };
}
