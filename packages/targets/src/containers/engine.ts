import { UserError } from '@parsec-conformance/support';
import type { ContainerRuntimeClient } from 'testcontainers';

/** The engine's API, as Testcontainers has found and connected to it. */
export type Engine = ContainerRuntimeClient['container']['dockerode'];

/** Marks every container that this program starts. */
export const ownerLabel = 'parsec-conformance';

const failureLine = /^Container runtime strategy "(\w+)" does not work: "(?:Error: )?([^]*)"$/;
const noAnswer = /^connect (ENOENT|ECONNREFUSED) /;

function remedyFor(failure: string): string {
  if (failure.includes('EACCES'))
    return "Run as a user who may use that socket, such as one in the group 'docker', or use --runtime process.";
  if (/network \w+ not found|no such network|network not found/.test(failure))
    return 'Set TESTCONTAINERS_HOST_OVERRIDE=localhost: this engine has no default network, and none is needed.';
  return 'Fix the engine, point DOCKER_HOST at another, or use --runtime process.';
}

function engineError(failures: string[], cause: unknown): UserError {
  const failure = failures.find((one) => !noAnswer.test(one));
  if (failure === undefined) {
    const tried = failures.length > 0 ? ` (${failures.join('; ')})` : '';
    const message = `No container engine answers${tried}: start Docker, point DOCKER_HOST at Podman, or use --runtime process.`;
    return new UserError(message, { cause });
  }
  const message = `The container engine cannot be used: ${failure.trim()}`;
  return new UserError(message, { remedy: remedyFor(failure), cause });
}

/** Testcontainers tries each place where an engine may be, and tells only its debug log why one failed. */
async function connect(): Promise<Engine> {
  const { getContainerRuntimeClient, log } = await import('testcontainers');
  const failures: string[] = [];
  const debug = log.debug.bind(log);
  log.debug = (message, options) => {
    debug(message, options);
    const [, strategy, failure] = failureLine.exec(message) ?? [];
    if (failure === undefined) return;
    failures.push(failure);
    // The user named this engine, so the search must not go on to another.
    if (strategy === 'ConfigurationStrategy') throw new Error(failure);
  };
  try {
    return (await getContainerRuntimeClient()).container.dockerode;
  } catch (cause) {
    throw engineError(failures, cause);
  } finally {
    log.debug = debug;
  }
}

let connection: Promise<Engine> | undefined;

/** Not an `UnavailableError`: without an engine no column can run, so the command as a whole stops. */
export function findEngine(): Promise<Engine> {
  connection ??= connect().catch((error: unknown) => {
    connection = undefined;
    throw error;
  });
  return connection;
}

export function isNotFound(error: unknown): boolean {
  return (error as { statusCode?: number }).statusCode === 404;
}

/** Kills and removes a container, if there is one of that name. */
export async function removeContainer(engine: Engine, name: string): Promise<void> {
  const container = engine.getContainer(name);
  // Asked only to remove it, Podman would first wait ten seconds for a program that ignores SIGTERM.
  await container.kill().catch(() => undefined);
  await container.remove({ force: true, v: true }).catch((error: unknown) => {
    if (!isNotFound(error)) throw error;
  });
}
