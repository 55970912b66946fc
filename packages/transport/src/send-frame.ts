import { connect } from 'node:net';
import { decodeMessage, FrameReader, type Message } from '@parsec-conformance/codec';
import { limits } from '@parsec-conformance/support';

export interface SendOptions {
  /** The longest silence to wait through. */
  timeoutMs: number;
  signal?: AbortSignal;
}

/** Sends any bytes to a service, a complete frame or not, and reads one reply. Throws if there is none. */
export async function sendFrame(socketPath: string, bytes: Buffer, options: SendOptions): Promise<Message> {
  const { timeoutMs, signal } = options;
  signal?.throwIfAborted();
  const socket = connect({ path: socketPath });
  const abort = (): void => void socket.destroy();
  signal?.addEventListener('abort', abort);
  socket.setTimeout(timeoutMs, () => socket.destroy(new Error(`timeout after ${timeoutMs / 1000} s`)));
  const reader = new FrameReader('response', limits.frameBytes);
  try {
    // Closing our side tells the service at once when a request is truncated.
    for await (const chunk of socket.end(bytes)) {
      reader.push(chunk as Buffer);
      const frame = reader.next();
      if (frame) return decodeMessage(frame, 'response');
    }
    throw new Error('the service closed the connection');
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', abort);
    socket.destroy();
  }
}
