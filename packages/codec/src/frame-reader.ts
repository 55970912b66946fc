import type { Direction } from './body.js';
import { asBuffer } from './bytes.js';
import { CodecError } from './errors.js';
import { frameLength } from './frame.js';

/** Cuts a stream into frames, however it is split. Memory follows what has arrived, never what is announced. */
export class FrameReader {
  readonly #direction: Direction;
  readonly #maxFrameBytes: number;
  #chunks: Buffer[] = [];
  #buffered = 0;
  #awaited: number | undefined;

  constructor(direction: Direction, maxFrameBytes: number = Infinity) {
    this.#direction = direction;
    this.#maxFrameBytes = maxFrameBytes;
  }

  /** The bytes that belong to no frame given out so far. */
  get pending(): Buffer {
    if (this.#chunks.length !== 1) this.#chunks = [Buffer.concat(this.#chunks)];
    return this.#chunks[0] as Buffer;
  }

  push(chunk: Uint8Array): void {
    if (this.#buffered === 0) this.#chunks = [asBuffer(chunk)];
    else this.#chunks.push(asBuffer(chunk));
    this.#buffered += chunk.length;
  }

  /** The next complete frame, if it has arrived. Throws a CodecError if the bytes cannot start a frame, or announce too large a one. */
  next(): Buffer | undefined {
    if (this.#buffered === 0) return undefined;
    const length = (this.#awaited ??= frameLength(this.pending, this.#direction));
    if (length !== undefined && length > this.#maxFrameBytes) {
      const problem = `announces a frame of ${length} bytes; the limit is ${this.#maxFrameBytes}`;
      throw new CodecError(problem, ['header', 'content_length']);
    }
    if (length === undefined || this.#buffered < length) return undefined;

    const bytes = this.pending;
    this.#awaited = undefined;
    this.#buffered -= length;
    this.#chunks = this.#buffered === 0 ? [] : [bytes.subarray(length)];
    return length === bytes.length ? bytes : bytes.subarray(0, length);
  }
}
