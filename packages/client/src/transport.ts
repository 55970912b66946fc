import { Socket } from 'node:net';
import { addAbortSignal } from 'node:stream';
import { ArgumentError, ConnectionError, ProtocolError, TimeoutError } from './errors.js';
import { type Read, readReply, type Request, writeRequest } from './frames.js';
import type { ConnectOptions } from './types.js';

/** A service may refuse a large request and hang up before all of it is written. Its reply is still there to read. */
class RequestSocket extends Socket {
  override _write(chunk: unknown, encoding: BufferEncoding, done: () => void): void {
    super._write(chunk, encoding, () => done());
  }
}

function socketPathOf(endpoint: string): string {
  try {
    const { protocol, host, pathname } = new URL(endpoint);
    // Node would take an empty path for a TCP connection to this host.
    if (protocol + host === 'unix:' && pathname) return decodeURIComponent(pathname);
  } catch {
    // Text that is not a URI gets the same error as a URI of the wrong kind.
  }
  throw new ArgumentError(`The endpoint ${endpoint} is not a URI of the form unix:/path/to/parsec.sock.`);
}

function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return 'syscall' in Object(error);
}

function readerOf(socket: Socket): Read {
  const incoming: AsyncIterator<Buffer> = socket[Symbol.asyncIterator]();
  let unread = Buffer.alloc(0);
  return async (count) => {
    const chunks: Buffer[] = [unread];
    for (let length = unread.length; length < count;) {
      const next = await incoming.next();
      if (next.done)
        throw new ProtocolError('The service closed the connection before its reply was complete.');
      chunks.push(next.value);
      length += next.value.length;
    }
    const bytes = Buffer.concat(chunks);
    unread = bytes.subarray(count);
    return bytes.subarray(0, count);
  };
}

/** Gives each request a connection of its own, as the service expects. */
export class Transport {
  readonly path: string;
  readonly #timeoutMs: number;
  readonly #maxResponseBytes: number;

  constructor({
    endpoint = process.env['PARSEC_SERVICE_ENDPOINT'] || 'unix:/run/parsec/parsec.sock',
    timeoutMs = 60_000,
    maxResponseBytes = 2 ** 24,
  }: ConnectOptions) {
    this.path = socketPathOf(endpoint);
    // A timer fires at once if it is set for longer than this.
    this.#timeoutMs = Math.min(timeoutMs || Infinity, 0x7fffffff);
    this.#maxResponseBytes = maxResponseBytes;
  }

  async exchange(request: Request, signal: AbortSignal | undefined): Promise<Buffer> {
    const frame = writeRequest(request);
    signal?.throwIfAborted();
    const socket = new RequestSocket();
    // The socket's own signal option would leave a listener on the signal for every call.
    if (signal) addAbortSignal(signal, socket);
    const timer = setTimeout(
      () =>
        socket.destroy(new TimeoutError(`The Parsec service did not answer within ${this.#timeoutMs} ms.`)),
      this.#timeoutMs,
    );
    try {
      socket.connect({ path: this.path }).write(frame);
      return await readReply(readerOf(socket), request, this.#maxResponseBytes);
    } catch (cause) {
      signal?.throwIfAborted();
      if (!isSystemError(cause)) throw cause;
      throw new ConnectionError(`Cannot talk to the Parsec service at ${this.path}: ${cause.message}`, {
        cause,
      });
    } finally {
      clearTimeout(timer);
      socket.destroy();
    }
  }
}
