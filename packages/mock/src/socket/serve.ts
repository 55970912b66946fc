import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { limits } from '@parsec-conformance/support';
import { Connection, type ConnectionOptions } from './connection.js';
import { listenOnPath } from './listen.js';
import type { Responder } from './responder.js';

export interface FrameServer {
  /** Connections that the client has not closed. */
  readonly openConnections: number;
  close(): Promise<void>;
}

/** What a server does with each client. */
export interface ClientHandler {
  onData(chunk: Buffer): void;
  onEnd(): void;
  onClose(): void;
}

function ignore(): void {}

/** Serves every client of a Unix socket with a handler of its own. */
export async function serveClients(
  path: string,
  mode: number,
  handlerOf: (socket: Socket) => ClientHandler,
): Promise<FrameServer> {
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    const handler = handlerOf(socket);
    sockets.add(socket);
    // A client that vanishes is not an error, and `close` follows.
    socket.on('error', ignore);
    socket.on('data', (chunk) => handler.onData(chunk));
    socket.on('end', () => handler.onEnd());
    socket.on('close', () => {
      sockets.delete(socket);
      handler.onClose();
    });
  });
  const removeFile = await listenOnPath(server, path, mode);
  let closed: Promise<unknown> | undefined;
  return {
    get openConnections() {
      return [...sockets].filter((socket) => !socket.readableEnded).length;
    },
    async close() {
      if (!closed) {
        removeFile();
        for (const socket of sockets) socket.destroy();
      }
      await (closed ??= once(server.close(), 'close'));
    },
  };
}

/** Listens on a Unix socket that anyone who can reach its folder may use, as with the real service. */
export function serveFrames(
  path: string,
  responder: Responder,
  { maxFrameBytes = limits.frameBytes, closing = 'half', stallMs }: Partial<ConnectionOptions> = {},
): Promise<FrameServer> {
  const options = { maxFrameBytes, closing, stallMs };
  return serveClients(path, 0o666, (socket) => new Connection(socket, responder, options));
}
