import { credentialsToAuth, type Case, ValueGenerators } from '@parsec-conformance/cases';
import { decodeFrame, encodeFrame, encodeRequest } from '@parsec-conformance/codec';
import { ownUid } from './connection.js';
import type { CaseExchange } from './exchange.js';

type Corruption = NonNullable<NonNullable<Case['certify']>['provoke']>;

function bytesOf(value: unknown): Uint8Array | undefined {
  return value === undefined || value instanceof Uint8Array ? value : new ValueGenerators().bytes(value);
}

/** The bytes of a request, with the changes that make the service refuse it, if there are any. */
export function encodeExchangeRequest(exchange: CaseExchange, corruption: Corruption = {}): Buffer {
  const valid = encodeRequest({ ...exchange, auth: credentialsToAuth(exchange.auth, ownUid()) });
  const { header, body, auth } = decodeFrame(valid, 'request');
  return encodeFrame({
    header: { ...header, content_length: undefined, auth_length: undefined, ...corruption.header },
    body: bytesOf(corruption.body_bytes) ?? body,
    auth: bytesOf(corruption.auth_bytes) ?? auth,
  }).subarray(0, corruption.cut_at ?? exchange.refusedAt);
}
