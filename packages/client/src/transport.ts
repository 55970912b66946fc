import { Socket } from 'node:net';
import { addAbortSignal } from 'node:stream';
import type { AuthField, AuthSource } from './authentication.js';
import { ArgumentError, ConnectionError, ProtocolError, TimeoutError } from './errors.js';
import { type Read, readReply, type Request, writeRequest } from './frames.js';
import type { ConnectOptions } from './types.js';

/** A service may refuse a large request and hang up before all of it is written. Its reply is still there to read. */
class RequestSocket extends Socket {
  override _write(chunk: unknown, encoding: BufferEncoding, done: () => void): void {
    super._write(chunk, encoding, () => done());
  }
}

export function socketPathOf(endpoint: string): string {
  try {
    const { protocol, host, pathname } = new URL(endpoint);
    // Node would take an empty path for a TCP connection to this host.
    if (protocol + host === 'unix:' && pathname) return decodeURIComponent(pathname);
  } catch {
    // Text that is not a URI gets the same error as a URI of the wrong kind.
  }
  throw new ArgumentError(`The endpoint ${endpoint} is not a URI of the form unix:/path/to/parsec.sock.`);
}

/** A timeout of 0 is none, and a timer fires at once if it is set for longer than this gives. */
export function timerDelayOf(timeoutMs: number): number {
  return Math.min(Math.ceil(timeoutMs) || Infinity, 0x7fffffff);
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
    this.#timeoutMs = timerDelayOf(timeoutMs);
    this.#maxResponseBytes = maxResponseBytes;
  }

  /** The timeout and the signal cover the wait for credentials too. */
  async exchange(
    request: Omit<Request, 'auth'>,
    getAuth: AuthSource,
    signal: AbortSignal | undefined,
  ): Promise<Buffer> {
    signal?.throwIfAborted();
    const socket = new RequestSocket();
    // The socket's own signal option would leave a listener on the signal for every call.
    if (signal) addAbortSignal(signal, socket);
    let auth: AuthField | undefined;
    const timer = setTimeout(
      () =>
        socket.destroy(
          new TimeoutError(
            `The ${auth ? 'Parsec service' : 'token function'} did not answer within ${this.#timeoutMs} ms.`,
          ),
        ),
      this.#timeoutMs,
    );
    try {
      auth = await new Promise<AuthField>((resolve, reject) => {
        socket.on('error', reject);
        getAuth().then(resolve, reject);
      });
      // The signal may have aborted just as the credentials came, and connecting would revive the socket.
      signal?.throwIfAborted();
      const frame = writeRequest({ ...request, auth });
      socket.connect({ path: this.path }).write(frame);
      return await readReply(readerOf(socket), request, this.#maxResponseBytes);
    } catch (cause) {
      signal?.throwIfAborted();
      if (!auth || !isSystemError(cause)) throw cause;
      throw new ConnectionError(`Cannot talk to the Parsec service at ${this.path}: ${cause.message}`, {
        cause,
      });
    } finally {
      clearTimeout(timer);
      socket.destroy();
    }
  }
}
