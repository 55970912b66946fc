import type { Case, Delivery } from '../case/model.js';

/** A request and its response, as the bytes that travel. */
export interface Frames {
  request: Buffer;
  response: Buffer;
}

export interface Exchange {
  /** Any one of these requests will do; the first is the usual one. */
  choices: [Frames, ...Frames[]];
  delivery?: Delivery;
  /** How often the request comes. */
  times: number;
  /** The client may leave the request out. */
  optional: boolean;
}

/** What the mock serves under one name: a test file's one exchange, or the steps of a case. */
export interface MockTest {
  name: string;
  description?: string;
  /** Where it was written. */
  origin: string;
  exchanges: Exchange[];
  /** A case has this, and so also answers discovery requests. */
  discovery?: Case['discovery'];
}
