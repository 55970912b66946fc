import { once } from 'node:events';
import { chownSync, mkdirSync, chmodSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { makeScratchFolder, messageOf, UserError } from '@parsec-conformance/support';
import type { PreparedClient, RunningAdapter } from '@parsec-conformance/targets';

/** An adapter that did not get as far as a valid greeting. */
export class AdapterStartError extends UserError {
  override readonly name: string = 'AdapterStartError';

  constructor(problem: string, output: string = '') {
    const lastLines = output.trim().split('\n').slice(-5).join('\n');
    super(`The adapter ${problem}.${lastLines && ` It printed:\n${lastLines}`}`, {
      remedy: 'Try it with `parsec-conformance check-adapter`, which tests each step of the protocol.',
    });
  }
}

export interface LaunchedAdapter {
  /** By `performance.now()`. */
  readonly launchedAt: number;
  readonly socketFolder: string;
  readonly process: RunningAdapter;
  readonly channel: Promise<Socket>;
  stop(): Promise<void>;
}

/** Starts an adapter beside a private folder that holds its channel. With `uid`, asks it to become that user. */
export async function launchAdapter(client: PreparedClient, uid?: number): Promise<LaunchedAdapter> {
  // TMPDIR may lie where another user cannot go.
  const scratch = makeScratchFolder(uid === undefined ? undefined : '/tmp');
  const server = createServer({ allowHalfOpen: false });
  try {
    // The parent keeps other users out; a container, whatever its uid, is given only the inner folder.
    const socketFolder = join(scratch.path, 's');
    mkdirSync(socketFolder);
    chmodSync(socketFolder, 0o711);
    const path = join(socketFolder, 'channel');
    const env: Record<string, string> = { PARSEC_CONFORMANCE_CHANNEL: path };
    if (uid !== undefined && changeOwner(scratch.path, uid)) env['PARSEC_CONFORMANCE_UID'] = String(uid);

    server.maxConnections = 1;
    await once(server.listen({ path, readableAll: true, writableAll: true }), 'listening');
    let connection: Socket | undefined;
    const channel = new Promise<Socket>((resolve) => {
      // A broken channel shows as its closing.
      server.once('connection', (socket) => resolve((connection = socket.on('error', () => undefined))));
    });
    const launchedAt = performance.now();
    const running = await client.launch({ socketFolder, env });
    return {
      launchedAt,
      socketFolder,
      process: running,
      channel,
      async stop() {
        connection?.destroy();
        server.close();
        await running.stop();
        scratch.remove();
      },
    };
  } catch (error) {
    server.close();
    scratch.remove();
    throw error instanceof UserError
      ? error
      : new AdapterStartError(`could not be started: ${messageOf(error)}`);
  }
}

/** False where the user does not exist, as in a user namespace with one uid. */
function changeOwner(folder: string, uid: number): boolean {
  try {
    chownSync(folder, uid, uid);
    return true;
  } catch {
    return false;
  }
}
