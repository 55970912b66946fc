import { randomUUID } from 'node:crypto';
import { constants } from 'node:os';
import { PassThrough } from 'node:stream';
import { finished } from 'node:stream/promises';
import { limits, messageOf, shippedPath, UserError } from '@parsec-conformance/support';
import type { GenericContainer } from 'testcontainers';
import { runIfOrphaned, type LaunchedProcess } from '../process/index.js';
import { type Engine, findEngine, ownerLabel, removeContainer } from './engine.js';

/** The account `nobody`. */
export const unprivilegedUid = 65534;

/**
 * Removes the container if this process dies first, however it dies. Testcontainers' own reaper
 * would need an image from a registry, a published port and the engine's socket. Returns the
 * function that cancels it.
 */
function guardContainer(name: string): () => void {
  return runIfOrphaned([process.execPath, shippedPath('packages/targets/dist/remove-orphan.mjs'), name]);
}

/** An engine reports death by a signal as a shell does. */
function describeExit(code: number): string {
  const signal = Object.entries(constants.signals).find(([, number]) => number === code - 128);
  return signal === undefined ? `exit code ${code}` : `signal ${signal[0]}`;
}

/** Resolves when the container has ended and `onOutput` has had all that it printed. */
async function follow(engine: Engine, name: string, onOutput: (chunk: Buffer) => void): Promise<string> {
  const container = engine.getContainer(name);
  const logs = await container.logs({ follow: true, stdout: true, stderr: true });
  const output = new PassThrough().on('data', onOutput);
  engine.modem.demuxStream(logs, output, output);
  const [{ StatusCode: code }] = await Promise.all([
    container.wait() as Promise<{ StatusCode: number }>,
    finished(logs).catch(() => undefined),
  ]);
  return describeExit(code);
}

async function containerCpuTimeMs(engine: Engine, name: string): Promise<number | undefined> {
  try {
    const { cpu_stats } = await engine.getContainer(name).stats({ stream: false, 'one-shot': true });
    // An engine without cgroup accounting reports 0 for ever, which must not look like an idle adapter.
    return cpu_stats.cpu_usage.total_usage / 1e6 || undefined;
  } catch {
    return undefined;
  }
}

/** Starts a container with no network, no capabilities and a user other than root. It is removed when it ends. */
export async function launchContainer(
  image: string,
  configure: (container: GenericContainer) => GenericContainer,
): Promise<LaunchedProcess> {
  const engine = await findEngine();
  const { GenericContainer } = await import('testcontainers');
  const name = `${ownerLabel}-${randomUUID()}`;
  const cancelGuard = guardContainer(name);
  const remove = (): Promise<void> => removeContainer(engine, name).then(cancelGuard, cancelGuard);

  const container = new GenericContainer(image)
    .withName(name)
    .withLabels({ [ownerLabel]: String(process.pid) })
    .withAutoCleanup(false)
    .withNetworkMode('none')
    .withUser(`${unprivilegedUid}:${unprivilegedUid}`)
    .withDroppedCapabilities('ALL')
    .withSecurityOpt('no-new-privileges');
  try {
    await configure(container).start();
  } catch (cause) {
    await remove();
    throw new UserError(`Cannot start a container from ${image}: ${messageOf(cause)}`, { cause });
  }

  let kept = Buffer.alloc(0);
  const ended = follow(engine, name, (chunk) => {
    kept = Buffer.concat([kept, chunk]).subarray(-limits.adapterOutputBytes);
  })
    .catch((error: unknown) => `an error of the container engine: ${messageOf(error)}`)
    .finally(remove);
  return {
    ended,
    output: () => kept.toString(),
    cpuTimeMs: () => containerCpuTimeMs(engine, name),
    async stop() {
      await engine
        .getContainer(name)
        .kill()
        .catch(() => undefined);
      await ended;
    },
  };
}
