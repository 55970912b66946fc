import type { Case, Delivery } from '../case/model.js';

/** A request and its response, as the bytes that travel. */
export interface ExchangeBytes {
  request: Buffer;
  response: Buffer;
}

/** A field of a decoded request, such as `['body', 'hash']`. */
export type FieldPath = readonly string[];

export interface MockExchange {
  /** Any one of these requests will do; the first is the usual one. */
  choices: [ExchangeBytes, ...ExchangeBytes[]];
  delivery?: Delivery;
  /** The fields of the request that match anything. Absent if there are none. */
  wildcards?: readonly FieldPath[];
  /** The response names no provider, so with matching by meaning it gets the request's. */
  echoesProvider?: boolean;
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
  exchanges: MockExchange[];
  /** A case has this, and so also answers discovery requests. */
  discovery?: Case['discovery'];
}
