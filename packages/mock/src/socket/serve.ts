import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { type Delivery, type Piece, planDelivery } from 'parsec-conformance/cases';
import { CodecError, FrameReader } from 'parsec-conformance/codec';
import { limits } from 'parsec-conformance/support';

export interface Reply {
  bytes: Buffer;
  delivery?: Delivery;
}

export interface Responder {
  /** Answers one whole request frame. With no reply, the connection is closed. */
  respond(frame: Buffer): Reply | undefined;
  /** Told of bytes that are no frame, or that stopped before they made one. */
  onStrayBytes?(bytes: Buffer, problem: string): void;
  /** Told whenever a piece of a reply is sent. */
  onSent?(): void;
}

export interface FrameServer {
  /** Connections that the client has not closed. */
  readonly openConnections: number;
  close(): Promise<void>;
}

function send(socket: Socket, pieces: Piece[], closes: boolean, responder: Responder): void {
  let next = 0;
  let timer: NodeJS.Timeout | undefined;
  function schedule(): void {
    const piece = pieces[next];
    if (piece && piece.waitMs > 0) timer = setTimeout(write, piece.waitMs, piece);
    else if (piece) queueMicrotask(() => write(piece));
  }
  function write(piece: Piece): void {
    if (!socket.writable) return;
    next += 1;
    if (closes && next === pieces.length) socket.end(piece.bytes);
    else socket.write(piece.bytes);
    responder.onSent?.();
    schedule();
  }
  socket.once('close', () => clearTimeout(timer));
  schedule();
}

function serveConnection(socket: Socket, responder: Responder, maxFrameBytes: number): void {
  const reader = new FrameReader('request', maxFrameBytes);
  let closing = false;
  socket.on('error', () => socket.destroy());
  socket.on('data', (chunk) => {
    reader.push(chunk);
    try {
      for (let frame = reader.next(); frame; frame = reader.next()) {
        // To the client this connection is gone, and it may try again on another.
        if (closing) continue;
        const reply = responder.respond(frame);
        if (!reply) return void socket.destroy();
        closing = reply.delivery?.then !== 'leave_open';
        send(socket, planDelivery(reply.bytes, reply.delivery ?? {}), closing, responder);
      }
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      responder.onStrayBytes?.(reader.pending, error.message);
      socket.destroy();
    }
  });
  socket.on('end', () => {
    if (reader.pending.length > 0)
      responder.onStrayBytes?.(reader.pending, 'the connection ended inside a frame');
    if (!closing) socket.end();
  });
}

/** Listens on a Unix socket that anyone who can reach its folder may use, as with the real service. */
export async function serveFrames(
  path: string,
  responder: Responder,
  maxFrameBytes: number = limits.frameBytes,
): Promise<FrameServer> {
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
    serveConnection(socket, responder, maxFrameBytes);
  });
  await once(server.listen({ path, readableAll: true, writableAll: true }), 'listening');
  return {
    get openConnections() {
      return [...sockets].filter((socket) => !socket.readableEnded).length;
    },
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}
