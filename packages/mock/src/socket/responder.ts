import type { Delivery, Reading } from '@parsec-conformance/cases';
import type { Header } from '@parsec-conformance/codec';

export interface Reply {
  bytes: Buffer;
  delivery?: Delivery;
}

/** With no reply, the connection is closed. A promise must not reject. */
export type ResponderResult = Reply | undefined | Promise<Reply | undefined>;

export interface Responder {
  /** Answers one complete request frame. */
  respond(frame: Buffer): ResponderResult;
  /**
   * For a responder that takes malformed requests too: whether a connection's first bytes are one that
   * it expects, or the start of one. Bytes that cannot start a frame then go to `respond` as well.
   */
  recognise?(bytes: Buffer): 'whole' | 'start' | undefined;
  /** Whether the start of a request is enough to refuse it. It then goes to `respond` without the rest. */
  refusesEarly?(start: Buffer): boolean;
  /** How to read the first request of a connection, given its header. By default, all at once. */
  readingOf?(header: Header): Reading | undefined;
  /** Answers a request of which only `start` is ever read. The reply is sent in one piece. */
  respondToStart?(start: Buffer): Reply | undefined;
  /** Called whenever reading goes on after a pause. */
  onResumed?(): void;
  /** Called with bytes that are not a frame, or are an incomplete one. */
  onStrayBytes?(bytes: Buffer, problem: string): void;
  /** Called whenever a piece of a reply is sent. */
  onSent?(): void;
}
