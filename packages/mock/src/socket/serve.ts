import type { Socket } from 'node:net';
import { limits } from '@parsec-conformance/support';
import { Connection, type ConnectionOptions } from './connection.js';
import { type FirstReadHandler, Listener } from './listener.js';
import { isCompleteFrame } from '../engine/match-keys.js';
import { parsecSocketMode } from './mock-listeners.js';
import { RequestReading } from './request-reading.js';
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

export function attachHandler<Handler extends ClientHandler>(socket: Socket, handler: Handler): Handler {
  socket.on('data', (chunk) => handler.onData(chunk));
  socket.on('end', () => handler.onEnd());
  socket.on('close', () => handler.onClose());
  socket.resume();
  return handler;
}

/** Answers the frames that reach a listener. */
export function answerFrames(
  listener: Listener,
  responder: Responder,
  { maxFrameBytes = limits.frameBytes, closing = 'half', stallMs }: Partial<ConnectionOptions>,
): void {
  const options = { maxFrameBytes, closing, stallMs };
  const connect = (socket: Socket): Connection =>
    attachHandler(socket, new Connection(socket, responder, options));
  // The common case: one read brings exactly one frame, and one write answers it.
  const answerFirstRead: FirstReadHandler = (chunk) => {
    if (chunk.length > maxFrameBytes || !isCompleteFrame(chunk) || responder.recognise?.(chunk) === 'start')
      return undefined;
    const reply = responder.respond(chunk);
    if (!reply || 'then' in reply || reply.delivery)
      return (socket) => connect(socket).replyToFirstFrame(reply);
    responder.onSent?.();
    return reply.bytes;
  };
  if (closing === 'full') listener.interceptFirstReads(answerFirstRead);
  listener.serve((socket) => {
    if (!responder.readingOf) return void connect(socket);
    attachHandler(socket, new RequestReading(socket, responder, new Connection(socket, responder, options)));
  });
}

function serverOn(
  listener: Listener,
  responder: Responder,
  options: Partial<ConnectionOptions>,
): FrameServer {
  answerFrames(listener, responder, options);
  return {
    get openConnections() {
      return listener.openConnections;
    },
    close: () => listener.close(),
  };
}

/** Listens on a Unix socket, and answers each frame. */
export async function serveFrames(
  path: string,
  responder: Responder,
  options: Partial<ConnectionOptions> = {},
): Promise<FrameServer> {
  return serverOn(await Listener.onPath(path, parsecSocketMode), responder, options);
}

/** `serveFrames` on a new name in a folder that only this process writes to. */
export async function serveFramesOnPrivatePath(path: string, responder: Responder): Promise<FrameServer> {
  return serverOn(await Listener.onPrivatePath(path, parsecSocketMode), responder, {});
}
