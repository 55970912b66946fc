import type { Socket } from 'node:net';
import { defaultPauseMs, deliveredBytes, type Reading } from '@parsec-conformance/cases';
import { decodeHeader, headerBytes, magicNumber } from '@parsec-conformance/codec';
import { clearRealTimeout, setRealTimeout } from '../real-timers.js';
import type { Responder } from './responder.js';
import type { ClientHandler } from './serve.js';

/** Reads a connection's first request as the responder asks: with pauses, or only in part. */
export class RequestReading implements ClientHandler {
  #state: 'header' | 'reading' | 'paused' | 'stopped' | 'passing' = 'header';
  /** What the handler has not been given yet. */
  #chunks: Buffer[] = [];
  #receivedBytes = 0;
  #hasEnded = false;
  #stopAt: number | undefined;
  #pauses: number[] = [];
  #pauseMs = defaultPauseMs;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly responder: Responder,
    private readonly handler: ClientHandler,
  ) {}

  onData(chunk: Buffer): void {
    if (this.#state === 'passing') return this.handler.onData(chunk);
    this.#chunks.push(chunk);
    this.#receivedBytes += chunk.length;
    if (this.#state === 'header' && this.#receivedBytes >= headerBytes) this.#plan();
    this.#advance();
  }

  onEnd(): void {
    if (this.#state === 'passing') return this.handler.onEnd();
    this.#hasEnded = true;
    if (this.#state === 'header') this.#state = 'reading';
    this.#advance();
  }

  onClose(): void {
    clearRealTimeout(this.#timer);
    this.handler.onClose();
  }

  #plan(): void {
    this.#state = 'reading';
    const header = decodeHeader(Buffer.concat(this.#chunks, headerBytes));
    const reading: Reading =
      (header.magic_number === magicNumber && this.responder.readingOf?.(header)) || {};
    // By the announced length, and not by what has arrived, which depends on how the client writes.
    const frameBytes = headerBytes + header.content_length + header.auth_length;
    const end = Math.min(reading.stop_at ?? Infinity, frameBytes);
    this.#stopAt = end < frameBytes ? end : undefined;
    this.#pauses = (reading.pause_at ?? []).filter((offset) => offset < end).sort((a, b) => a - b);
    this.#pauseMs = reading.pause_ms ?? defaultPauseMs;
  }

  #advance(): void {
    if (this.#state !== 'reading') return;
    const next = this.#pauses[0] ?? this.#stopAt;
    if (next === undefined) this.#pass();
    else if (this.#receivedBytes < next) {
      if (this.#hasEnded) this.#pass();
    } else if (this.#pauses.length > 0) this.#pause();
    else this.#stop(next);
  }

  #pass(): void {
    this.#state = 'passing';
    for (const chunk of this.#chunks.splice(0)) this.handler.onData(chunk);
    if (this.#hasEnded) this.handler.onEnd();
  }

  #pause(): void {
    this.#state = 'paused';
    this.#pauses.shift();
    this.socket.pause();
    this.#timer = setRealTimeout(() => {
      this.#state = 'reading';
      this.socket.resume();
      this.responder.onResumed?.();
      this.#advance();
    }, this.#pauseMs);
  }

  /** It closes both directions, so that a client that is still writing gets an error, as from the real service. */
  #stop(offset: number): void {
    this.#state = 'stopped';
    this.socket.pause();
    const reply = this.responder.respondToStart?.(Buffer.concat(this.#chunks.splice(0), offset));
    const bytes = reply ? deliveredBytes(reply.bytes, reply.delivery ?? {}) : Buffer.alloc(0);
    this.socket.write(bytes, () => reply?.delivery?.then === 'leave_open' || this.socket.destroy());
  }
}
