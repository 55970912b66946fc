import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { resolve } from 'node:path';
import { codeOf, messageOf, UserError } from '@parsec-conformance/support';
import { acceptHandles, type PipeHandle, readOnce, wrapInSocket, writeAtOnce } from './pipe-handle.js';
import { listenOnPath, listenOnPrivatePath } from './socket-file.js';

/** Takes over a connection. The socket is paused. */
type SocketHandler = (socket: Socket) => void;

/**
 * Sees a connection's first bytes. It returns the reply to send before closing, or a function to take the
 * connection over, or nothing to leave the bytes to the listener's usual handler.
 */
export type FirstReadHandler = (chunk: Buffer) => Buffer | SocketHandler | undefined;

function ignore(): void {}

/** A listening socket. Clients can connect before there is anything to serve them, and then they wait. */
export class Listener {
  readonly #server = createServer({ allowHalfOpen: true, pauseOnConnect: true }, (socket) =>
    this.#onSocket(this.#track(socket)),
  );
  readonly #sockets = new Set<Socket>();
  readonly #handles = new Set<PipeHandle>();
  readonly #waiting: Socket[] = [];
  #onSocket: SocketHandler = (socket) => {
    this.#waiting.push(socket);
    this.onWaiting?.();
  };
  #onFirstRead: FirstReadHandler | undefined;
  #address = '';
  #removeFile = ignore;
  #closed: Promise<unknown> | undefined;
  /** Called when a client has to wait for `serve`. */
  onWaiting: (() => void) | undefined;

  static async onPath(path: string, mode: number): Promise<Listener> {
    const listener = new Listener();
    listener.#removeFile = await listenOnPath(listener.#server, path, mode);
    listener.#address = resolve(path);
    return listener;
  }

  /** Takes half the system calls of `onPath`, for a caller that listens many times a second. */
  static async onPrivatePath(path: string, mode: number): Promise<Listener> {
    const listener = new Listener();
    await listenOnPrivatePath(listener.#server, path, mode);
    listener.#address = resolve(path);
    return listener;
  }

  static async onPort(host: string, port: number): Promise<Listener> {
    const listener = new Listener();
    try {
      await once(listener.#server.listen({ host, port }), 'listening');
    } catch (error) {
      const cause = codeOf(error) === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);
      throw new UserError(`Cannot listen on ${host}:${port}: ${cause}.`, {
        remedy: 'Choose another address. Port 0 picks any free port.',
      });
    }
    const bound = listener.#server.address() as AddressInfo;
    listener.#address = `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`;
    return listener;
  }

  /** An absolute path, or `http://host:port`. */
  get address(): string {
    return this.#address;
  }

  /** Connections that the client has not closed. */
  get openConnections(): number {
    return this.#handles.size + [...this.#sockets].filter((socket) => !socket.readableEnded).length;
  }

  /** Passes every connection to `handler`, starting with those that are waiting. */
  serve(handler: SocketHandler): void {
    this.#onSocket = handler;
    for (const socket of this.#waiting.splice(0)) handler(socket);
  }

  /** An optimization only: a connection may bypass `handler`. It replaces any earlier one. */
  interceptFirstReads(handler: FirstReadHandler): void {
    if (!this.#onFirstRead) {
      acceptHandles(this.#server, (handle) => {
        this.#handles.add(handle);
        readOnce(handle, (chunk) => this.#dispatch(handle, chunk));
      });
    }
    this.#onFirstRead = handler;
  }

  /** Removes the socket file and drops every connection. */
  async close(): Promise<void> {
    if (!this.#closed) {
      this.#removeFile();
      for (const socket of this.#sockets) socket.destroy();
      for (const handle of this.#handles) handle.close();
      this.#handles.clear();
    }
    await (this.#closed ??= once(this.#server.close(), 'close'));
  }

  #track(socket: Socket): Socket {
    this.#sockets.add(socket);
    // A client that vanishes is not an error, and `close` follows.
    return socket.on('error', ignore).on('close', () => this.#sockets.delete(socket));
  }

  #dispatch(handle: PipeHandle, chunk: Buffer | undefined): void {
    this.#handles.delete(handle);
    if (!chunk) return handle.close();
    const answer = this.#onFirstRead?.(chunk);
    const written = Buffer.isBuffer(answer) ? writeAtOnce(handle, answer) : 0;
    if (this.#closed || (Buffer.isBuffer(answer) && written === answer.length)) return handle.close();

    const socket = this.#track(wrapInSocket(handle));
    if (Buffer.isBuffer(answer)) socket.resume().end(answer.subarray(written), () => socket.destroy());
    else if (answer) answer(socket);
    else {
      socket.unshift(chunk);
      this.#onSocket(socket);
    }
  }
}
