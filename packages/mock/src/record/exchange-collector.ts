import type { ExchangeBytes } from '@parsec-conformance/cases';
import { CodecError, type Direction, FrameReader } from '@parsec-conformance/codec';

/** One direction of a connection, cut into frames for as long as it is made of them. */
class FrameBuffer {
  readonly frames: Buffer[] = [];
  readonly #reader: FrameReader;

  constructor(direction: Direction) {
    this.#reader = new FrameReader(direction);
  }

  push(chunk: Buffer): void {
    this.#reader.push(chunk);
    try {
      for (let frame = this.#reader.next(); frame; frame = this.#reader.next()) this.frames.push(frame);
    } catch (error) {
      // What is not a frame stays pending, and is recorded as it is when the connection ends.
      if (!(error instanceof CodecError)) throw error;
    }
  }

  /** The next frame, or else whatever bytes are left. */
  takeRest(): Buffer {
    return this.frames.shift() ?? this.#reader.pending;
  }
}

/** Watches the bytes of one connection, and pairs each request with its response. */
export class ExchangeCollector {
  readonly #buffers = { request: new FrameBuffer('request'), response: new FrameBuffer('response') };
  readonly #onExchange: (frames: ExchangeBytes) => void;
  #isFinished = false;

  constructor(onExchange: (frames: ExchangeBytes) => void) {
    this.#onExchange = onExchange;
  }

  push(direction: Direction, chunk: Buffer): void {
    if (this.#isFinished) return;
    this.#buffers[direction].push(chunk);
    const { request, response } = this.#buffers;
    while (request.frames.length > 0 && response.frames.length > 0) {
      this.#onExchange({ request: request.takeRest(), response: response.takeRest() });
    }
  }

  /** The service has hung up. A malformed request, or a reply that was truncated, is recorded as it is. */
  finish(): void {
    if (this.#isFinished) return;
    this.#isFinished = true;
    const request = this.#buffers.request.takeRest();
    if (request.length > 0) this.#onExchange({ request, response: this.#buffers.response.takeRest() });
  }

  /** Stops watching, and records nothing more. */
  abandon(): void {
    this.#isFinished = true;
  }
}
