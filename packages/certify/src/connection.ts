import { credentialsToAuth, type CaseCredentials } from '@parsec-conformance/cases';
import { type Body, encodeRequest, type Message, type OperationName } from '@parsec-conformance/codec';
import { messageOf } from '@parsec-conformance/support';
import { sendFrame } from '@parsec-conformance/transport';

// Generating an RSA key in an unoptimised build, on a busy machine, is the slowest thing asked of it.
const timeoutMs = 180_000;

/** The service closed, stalled or sent something that is not a reply. */
export class NoReplyError extends Error {
  override readonly name: string = 'NoReplyError';
}

export interface ServiceRequest {
  operation: OperationName;
  provider: number;
  auth: CaseCredentials;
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
    return this.send(encodeRequest({ ...request, auth: credentialsToAuth(request.auth, ownUid()) }));
  }

  /** Sends any bytes, a complete frame or not, and reads one reply. */
  async send(bytes: Buffer): Promise<Message> {
    try {
      return await sendFrame(this.socketPath, bytes, { timeoutMs, signal: this.signal });
    } catch (error) {
      this.signal?.throwIfAborted();
      throw new NoReplyError(`The service did not reply: ${messageOf(error)}`);
    }
  }
}
