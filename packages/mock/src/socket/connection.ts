import type { Socket } from 'node:net';
import { type DeliveryChunk, planDelivery } from '@parsec-conformance/cases';
import { CodecError, FrameReader } from '@parsec-conformance/codec';
import { clearRealTimeout, setRealTimeout } from '../real-timers.js';
import type { ResponderResult, Reply, Responder } from './responder.js';

export interface ConnectionOptions {
  maxFrameBytes: number;
  /** After a reply, `half` waits for the client to close its end, and `full` does not. */
  closing: 'half' | 'full';
  /** After this much silence, an unfinished request is handled as it is. Without it, there is no timeout. */
  stallMs?: number;
}

// Bytes can be both a frame of their own and the start of a longer malformed request. So wait for more.
const malformedRequestTimeoutMs = 250;
// A header's size field has 16 bits, so whatever makes a service refuse early is within this many bytes.
const maxHeaderBytes = 2 ** 16 + 6;

/** One client's connection. Nothing in it blocks, so no client waits for another. */
export class Connection {
  readonly #socket: Socket;
  readonly #responder: Responder;
  readonly #options: ConnectionOptions;
  #reader: FrameReader;
  #mayBeMalformed: boolean;
  /** `replying` goes back to `reading`. `closing` answers nothing more, but still looks for stray bytes. */
  #state: 'reading' | 'replying' | 'closing' | 'done' = 'reading';
  #hasEnded = false;
  #receivedBytes = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(socket: Socket, responder: Responder, options: ConnectionOptions) {
    this.#socket = socket;
    this.#responder = responder;
    this.#options = options;
    this.#reader = new FrameReader('request', options.maxFrameBytes);
    this.#mayBeMalformed = responder.recognise !== undefined;
  }

  onData(chunk: Buffer): void {
    if (this.#state === 'done') return;
    const mayBeInHeader = this.#receivedBytes < maxHeaderBytes;
    this.#receivedBytes += chunk.length;
    this.#reader.push(chunk);
    if (this.#state === 'reading') clearRealTimeout(this.#timer);
    if (this.#state === 'replying') this.#socket.pause();
    else if (!this.#mayBeMalformed || !this.#takeMalformed()) {
      this.#readFrames();
      if (mayBeInHeader && this.#state === 'reading' && this.#isRefusedEarly)
        this.#takeUnframed('refused early');
    }
  }

  /** For a connection whose first frame has already been read and passed to the responder. */
  replyToFirstFrame(answer: ResponderResult): void {
    this.#mayBeMalformed = false;
    this.#reply(answer);
  }

  onEnd(): void {
    this.#hasEnded = true;
    if (this.#state === 'reading') clearRealTimeout(this.#timer);
    this.#readFrames();
  }

  onClose(): void {
    clearRealTimeout(this.#timer);
  }

  #takeMalformed(): boolean {
    const { pending } = this.#reader;
    const found = this.#responder.recognise?.(pending);
    this.#mayBeMalformed = found === 'start';
    if (found === 'start') this.#timer = setRealTimeout(() => this.#readFrames(), malformedRequestTimeoutMs);
    if (found === 'whole') {
      this.#reader = new FrameReader('request', this.#options.maxFrameBytes);
      this.#reply(this.#responder.respond(pending));
    }
    return found !== undefined;
  }

  get #isRefusedEarly(): boolean {
    return this.#responder.refusesEarly?.(this.#reader.pending) ?? false;
  }

  get #isReading(): boolean {
    return this.#state === 'reading' || this.#state === 'closing';
  }

  #readFrames(): void {
    while (this.#isReading) {
      const frame = this.#nextFrame();
      if (!frame) break;
      this.#mayBeMalformed = false;
      // To the client a closing connection is gone, and it may try again on another.
      if (this.#state === 'reading') this.#reply(this.#responder.respond(frame));
    }
    if (!this.#isReading) return;
    if (this.#hasEnded) this.#finishReading();
    else if (this.#state === 'reading') this.#watchForStall();
  }

  #finishReading(): void {
    const { pending } = this.#reader;
    const problem = 'the connection ended inside a frame';
    if (this.#state === 'closing') {
      // A reply may still be on its way out.
      if (pending.length > 0) this.#responder.onStrayBytes?.(pending, problem);
    } else if (pending.length > 0) this.#takeUnframed(problem);
    else this.#socket.end();
    this.#state = 'done';
  }

  /** A client that announces more than it sends would wait for us, and we for it, for ever. */
  #watchForStall(): void {
    const { stallMs } = this.#options;
    if (stallMs === undefined) return;
    this.#timer = setRealTimeout(() => {
      if (this.#reader.pending.length > 0) this.#takeUnframed('the client stalled inside a frame');
    }, stallMs);
  }

  /** Nothing can follow bytes that are not a frame, so the connection ends with them. */
  #takeUnframed(problem: string): void {
    if (!this.#responder.recognise || this.#state !== 'reading') return this.#refuse(problem);
    const thenClose = (reply: Reply | undefined): Reply | undefined =>
      reply && { ...reply, delivery: { ...reply.delivery, then: 'close' } };
    const answer = this.#responder.respond(this.#reader.pending);
    clearRealTimeout(this.#timer);
    this.#reply(answer && 'then' in answer ? answer.then(thenClose) : thenClose(answer));
    this.#state = 'done';
  }

  #refuse(problem: string): void {
    this.#responder.onStrayBytes?.(this.#reader.pending, problem);
    this.#reply(undefined);
  }

  #nextFrame(): Buffer | undefined {
    try {
      return this.#reader.next();
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      const isTooLarge = error.path.at(-1) === 'content_length';
      if (isTooLarge && !this.#isRefusedEarly) this.#refuse(error.message);
      else this.#takeUnframed(error.message);
      return undefined;
    }
  }

  #reply(reply: ResponderResult): void {
    if (reply && 'then' in reply) {
      this.#state = 'replying';
      return void reply.then((resolved) => this.#socket.destroyed || this.#reply(resolved));
    }
    if (reply?.delivery?.then === 'leave_open') this.#state = 'replying';
    else this.#state = reply && this.#options.closing === 'half' ? 'closing' : 'done';
    if (!reply) this.#socket.destroy();
    else if (!reply.delivery) this.#write(reply.bytes, true);
    else this.#send(planDelivery(reply.bytes, reply.delivery), 0);
  }

  #send(pieces: readonly DeliveryChunk[], first: number, hasWaited: boolean = false): void {
    for (let index = first; index < pieces.length && this.#socket.writable; index += 1) {
      const { waitMs, bytes } = pieces[index] as DeliveryChunk;
      if (waitMs > 0 && !(hasWaited && index === first)) {
        this.#timer = setRealTimeout(() => this.#send(pieces, index, true), waitMs);
        return;
      }
      this.#write(bytes, index === pieces.length - 1);
    }
  }

  #write(bytes: Buffer, isLast: boolean): void {
    const socket = this.#socket;
    if (!isLast) socket.write(bytes);
    else if (this.#state === 'replying') socket.write(bytes, () => this.#resumeReading());
    else if (this.#options.closing === 'half') socket.end(bytes);
    else {
      socket.write(bytes);
      // Nearly always the kernel takes it all at once. Closing now saves a shutdown and two turns of the loop.
      if (socket.writableLength === 0) socket.destroy();
      else socket.destroySoon();
    }
    this.#responder.onSent?.();
  }

  /** The next request waits for this reply to go out, so a client that never reads costs no memory. */
  #resumeReading(): void {
    if (this.#socket.destroyed) return;
    this.#state = 'reading';
    this.#socket.resume();
    this.#readFrames();
  }
}
