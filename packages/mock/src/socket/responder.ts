import type { Delivery } from '@parsec-conformance/cases';

export interface Reply {
  bytes: Buffer;
  delivery?: Delivery;
}

export interface Responder {
  /** Answers one complete request frame. With no reply, the connection is closed. */
  respond(frame: Buffer): Reply | undefined;
  /**
   * For a responder that takes malformed requests too: whether a connection's first bytes are one that
   * it expects, or the start of one. Bytes that cannot start a frame then go to `respond` as well.
   */
  recognise?(bytes: Buffer): 'whole' | 'start' | undefined;
  /** Called with bytes that are not a frame, or are an incomplete one. */
  onStrayBytes?(bytes: Buffer, problem: string): void;
  /** Called whenever a piece of a reply is sent. */
  onSent?(): void;
}
