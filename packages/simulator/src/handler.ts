import type { Body, OperationName } from '@parsec-conformance/codec';
import type { ApplicationKeys, KeyStore } from './key-store.js';
import type { Settings } from './options.js';

export interface Context {
  settings: Settings;
  store: KeyStore;
  /** The caller's keys. Refuses a caller that gave no credentials. */
  ownKeys: () => ApplicationKeys;
}

/** Gives the fields of the result, with bytes as Buffers, or throws a Refusal. */
export type Handler = (body: Body, context: Context) => object;

export type Handlers = Partial<Record<OperationName, Handler>>;
