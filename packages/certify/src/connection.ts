import { connect } from 'node:net';
import { authOf, type Credentials } from 'parsec-conformance/cases';
import {
  type Body,
  decodeMessage,
  encodeRequest,
  FrameReader,
  type Message,
  type OperationName,
} from 'parsec-conformance/codec';
import { limits, messageOf } from 'parsec-conformance/support';

// Generating an RSA key in an unoptimised build, on a busy machine, is the slowest thing asked of it.
const patienceMs = 180_000;

/** The service closed, stalled or sent something that is no reply. */
export class NoReplyError extends Error {
  override readonly name: string = 'NoReplyError';
}

export interface Request {
  operation: OperationName;
  provider: number;
  auth: Credentials;
  body: Body;
}

export function ownUid(): number {
  return process.getuid?.() ?? 0;
}

/** Talks to a real service, one request a connection. */
export class Connection {
  constructor(
    private readonly socketPath: string,
    private readonly signal: AbortSignal | undefined,
  ) {}

  call(request: Request): Promise<Message> {
    return this.send(encodeRequest({ ...request, auth: authOf(request.auth, ownUid()) }));
  }

  /** Sends any bytes, whole frame or not, and reads one reply. */
  async send(bytes: Buffer): Promise<Message> {
    this.signal?.throwIfAborted();
    const socket = connect(this.socketPath);
    const abort = (): void => void socket.destroy();
    this.signal?.addEventListener('abort', abort);
    socket.setTimeout(patienceMs, () =>
      socket.destroy(new Error(`it was silent for ${patienceMs / 1000} s`)),
    );
    const reader = new FrameReader('response', limits.frameBytes);
    try {
      // Closing our side tells the service at once when a request is cut short.
      for await (const chunk of socket.end(bytes)) {
        reader.push(chunk as Buffer);
        const frame = reader.next();
        if (frame) return decodeMessage(frame, 'response');
      }
      throw new Error('it closed the connection');
    } catch (error) {
      this.signal?.throwIfAborted();
      throw new NoReplyError(`The service gave no reply: ${messageOf(error)}`);
    } finally {
      this.signal?.removeEventListener('abort', abort);
      socket.destroy();
    }
  }
}
