// The bytes of a case, and the pieces in which they travel.
import {
  type Auth,
  encodeBody,
  encodeFrame,
  encodeRequest,
  fromHex,
  type HeaderInput,
  opcodeOf,
  type OperationName,
} from '@parsec-conformance/codec';
import type { CaseCredentials, Delivery, Response, Step } from './model.js';

export interface DeliveryChunk {
  /** How long to wait before sending it. */
  waitMs: number;
  bytes: Buffer;
}

// Long enough for a reader that is already waiting to get each piece in a read of its own.
const defaultGapMs = 10;
// Long enough for a writer to fill the socket's buffer.
export const defaultPauseMs = 10;

export function credentialsToAuth(credentials: CaseCredentials, uid: number): Auth {
  return credentials.type === 'unix_peer' ? { type: 'unix_peer', uid } : credentials;
}

/** The usual request of a step, from a client that runs as `uid`. */
export function requestBytes({ call, request }: Step, uid: number): Buffer {
  return encodeRequest({
    operation: call.operation,
    provider: request.provider[0],
    auth: credentialsToAuth(request.auth[0] ?? { type: 'none' }, uid),
    body: request.body[0],
    header: request.header,
  });
}

/** The whole frame of a response. Like the service, it echoes the provider and session of `request`. */
export function responseBytes(operation: OperationName, response: Response, request: HeaderInput): Buffer {
  const { status, body, lists, body_bytes = '', header, header_extension = '' } = response;
  const { provider, session_handle } = request;
  return encodeFrame({
    header: { opcode: opcodeOf(operation), provider, session_handle, status, ...header },
    headerExtension: fromHex(header_extension),
    body: Buffer.concat([encodeBody(operation, 'response', body ?? {}, { lists }), fromHex(body_bytes)]),
  });
}

/** All that a client gets of a frame, once it is cut and padded. */
export function deliveredBytes(frame: Buffer, { cut_at, padding }: Delivery): Buffer {
  const kept = frame.subarray(0, cut_at);
  return padding ? Buffer.concat([kept, fromHex(padding)]) : kept;
}

/** Cuts, pads and splits a frame as a delivery says. There is always at least one piece, which may be empty. */
export function planDelivery(frame: Buffer, delivery: Delivery): DeliveryChunk[] {
  const { delay_ms = 0, split_at = [], piece_bytes, gap_ms = defaultGapMs } = delivery;
  const bytes = deliveredBytes(frame, delivery);
  const offsets = new Set([0, ...split_at.filter((offset) => offset < bytes.length)]);
  for (let offset = 0; piece_bytes && offset < bytes.length; offset += piece_bytes) offsets.add(offset);
  return [...offsets]
    .sort((a, b) => a - b)
    .map((start, index, starts) => ({
      waitMs: index === 0 ? delay_ms : gap_ms,
      bytes: bytes.subarray(start, starts[index + 1]),
    }));
}
