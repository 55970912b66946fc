import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join, resolve } from 'node:path';
import { makeScratchFolder, UserError } from '@parsec-conformance/support';
import { type LaunchedProcess, waitUntilReady } from '../process/index.js';
import { type ConfigTable, serviceConfig, type ServiceSettings, withPrivateSocket } from './config.js';

export interface StartServiceOptions extends ServiceSettings {
  /** A whole config, in place of the settings. Its socket is replaced; its stores and providers are not. */
  config?: ConfigTable;
  /** An existing folder, which outlasts the service. By default a throwaway one. */
  workdir?: string;
  /** Where the socket goes, as `parsec.sock`. By default a throwaway folder that any uid can enter. */
  socketFolder?: string;
  /** For the service's libraries, such as `SOFTHSM2_CONF`. */
  env?: Record<string, string>;
  signal?: AbortSignal;
}

export interface RunningService {
  readonly socketPath: string;
  readonly workdir: string;
  /** Resolves, and never rejects, with how it ended. */
  readonly ended: Promise<string>;
  /** The end of what it has logged. */
  log(): string;
  /** Shuts it down and removes the folders that were made for it. */
  stop(): Promise<void>;
}

export interface ServiceLaunch {
  configPath: string;
  workdir: string;
  socketFolder: string;
  env: Record<string, string>;
}

/** Runs `parsec --config configPath` in `workdir`, as a process or in a container. */
export type ServiceLauncher = (launch: ServiceLaunch) => LaunchedProcess | Promise<LaunchedProcess>;

/** The service ended before it listened, as it does when it refuses its config or its store. */
export class ServiceExitedError extends UserError {
  override readonly name: string = 'ServiceExitedError';

  constructor(
    service: string,
    readonly ended: string,
    readonly log: string,
  ) {
    const lastLines = log.trimEnd().split('\n').slice(-8).join('\n');
    super(`${service} ended with ${ended} before it listened.\n${lastLines}`.trimEnd());
  }
}

function accepts(socketPath: string): Promise<boolean> {
  return new Promise((settle) => {
    const socket = connect(socketPath);
    socket.once('error', () => settle(false));
    socket.once('connect', () => {
      socket.destroy();
      settle(true);
    });
  });
}

export async function startService(
  name: string,
  launcher: ServiceLauncher,
  options: StartServiceOptions,
): Promise<RunningService> {
  const { stringify } = await import('smol-toml');
  const scratch = makeScratchFolder();
  let service: LaunchedProcess | undefined;
  const stop = async (): Promise<void> => {
    await service?.stop();
    scratch.remove();
  };
  try {
    const socketFolder = options.socketFolder ?? scratch.path;
    const socketPath = join(socketFolder, 'parsec.sock');
    const workdir = resolve(options.workdir ?? join(scratch.path, 'work'));
    if (options.workdir === undefined) mkdirSync(workdir, { mode: 0o700 });
    const configPath = join(scratch.path, 'config.toml');
    const config = withPrivateSocket(options.config ?? serviceConfig(options), socketPath);
    writeFileSync(configPath, stringify(config), { mode: 0o600 });
    if (options.socketFolder === undefined) chmodSync(scratch.path, 0o711);

    const launched = (service = await launcher({
      configPath,
      workdir,
      socketFolder,
      env: options.env ?? {},
    }));
    if (!(await waitUntilReady(name, launched, () => accepts(socketPath), options.signal))) {
      throw new ServiceExitedError(name, await launched.ended, launched.output());
    }
    return { socketPath, workdir, ended: launched.ended, log: () => launched.output(), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
