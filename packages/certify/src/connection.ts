import { connect } from 'node:net';
import { authOf, type Credentials } from '@parsec-conformance/cases';
import {
  type Body,
  decodeMessage,
  encodeRequest,
  FrameReader,
  type Message,
  type OperationName,
} from '@parsec-conformance/codec';
import { limits, messageOf } from '@parsec-conformance/support';

// Generating an RSA key in an unoptimised build, on a busy machine, is the slowest thing asked of it.
const timeoutMs = 180_000;

/** The service closed, stalled or sent something that is not a reply. */
export class NoReplyError extends Error {
  override readonly name: string = 'NoReplyError';
}

export interface ServiceRequest {
  operation: OperationName;
  provider: number;
  auth: Credentials;
  body: Body;
}

export function ownUid(): number {
  return process.getuid?.() ?? 0;
}

/** Talks to a real service, one request per connection. */
export class ServiceConnection {
  constructor(
    private readonly socketPath: string,
    private readonly signal: AbortSignal | undefined,
  ) {}

  call(request: ServiceRequest): Promise<Message> {
    return this.send(encodeRequest({ ...request, auth: authOf(request.auth, ownUid()) }));
  }

  /** Sends any bytes, a complete frame or not, and reads one reply. */
  async send(bytes: Buffer): Promise<Message> {
    this.signal?.throwIfAborted();
    const socket = connect(this.socketPath);
    const abort = (): void => void socket.destroy();
    this.signal?.addEventListener('abort', abort);
    socket.setTimeout(timeoutMs, () => socket.destroy(new Error(`timeout after ${timeoutMs / 1000} s`)));
    const reader = new FrameReader('response', limits.frameBytes);
    try {
      // Closing our side tells the service at once when a request is truncated.
      for await (const chunk of socket.end(bytes)) {
        reader.push(chunk as Buffer);
        const frame = reader.next();
        if (frame) return decodeMessage(frame, 'response');
      }
      throw new Error('it closed the connection');
    } catch (error) {
      this.signal?.throwIfAborted();
      throw new NoReplyError(`The service did not reply: ${messageOf(error)}`);
    } finally {
      this.signal?.removeEventListener('abort', abort);
      socket.destroy();
    }
  }
}
