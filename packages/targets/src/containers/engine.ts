import { once } from 'node:events';
import { connect } from 'node:net';
import { UserError } from '@parsec-conformance/support';
import type { ContainerRuntimeClient } from 'testcontainers';

/** The engine's API, as Testcontainers has found and connected to it. */
export type Engine = ContainerRuntimeClient['container']['dockerode'];

/** Marks every container that this program starts. */
export const ownerLabel = 'parsec-conformance';

/** When the engine that the user named is down, Testcontainers would quietly go on to another. */
async function reachNamedSocket(): Promise<void> {
  const path = /^unix:\/\/(.+)/.exec(process.env.DOCKER_HOST ?? '')?.[1];
  if (path === undefined) return;
  const socket = connect({ path });
  await once(socket, 'connect');
  socket.destroy();
}

/** Not an `UnavailableError`: without an engine no column can run, so the command as a whole stops. */
export async function findEngine(): Promise<Engine> {
  try {
    await reachNamedSocket();
    const { getContainerRuntimeClient } = await import('testcontainers');
    return (await getContainerRuntimeClient()).container.dockerode;
  } catch (cause) {
    throw new UserError(
      'No container engine answers: start Docker, point DOCKER_HOST at Podman, or use --runtime process.',
      { cause },
    );
  }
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
