import { authOf, type Case, Generators } from 'parsec-conformance/cases';
import { decodeFrame, encodeFrame, encodeRequest } from 'parsec-conformance/codec';
import { ownUid } from './connection.js';
import type { Exchange } from './plan.js';

type Provocation = NonNullable<NonNullable<Case['certify']>['provoke']>;

function bytesOf(value: unknown): Uint8Array | undefined {
  return value === undefined || value instanceof Uint8Array ? value : new Generators().bytes(value);
}

/** The bytes of a request, with the changes that make the service refuse it, if there are any. */
export function requestOf(exchange: Exchange, provocation: Provocation = {}): Buffer {
  const sound = encodeRequest({ ...exchange, auth: authOf(exchange.auth, ownUid()) });
  const { header, body, auth } = decodeFrame(sound, 'request');
  return encodeFrame({
    header: { ...header, content_length: undefined, auth_length: undefined, ...provocation.header },
    body: bytesOf(provocation.body_bytes) ?? body,
    auth: bytesOf(provocation.auth_bytes) ?? auth,
  }).subarray(0, provocation.cut_at);
}
