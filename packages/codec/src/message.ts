import { type Auth, decodeAuth, encodeAuth } from './auth.js';
import { decodeBody, type Direction, encodeBody } from './body.js';
import { toHex } from './bytes.js';
import { CodecError } from './errors.js';
import { decodeFrame, encodeFrame } from './frame.js';
import type { Header, HeaderInput } from './header.js';
import { opcodeOf, type OperationName, operationOf } from './operations.js';
import type { Body } from './values.js';

interface MessageInput {
  operation: OperationName;
  provider?: number;
  body?: unknown;
  /** Overrides any header field, the lengths included. */
  header?: HeaderInput;
}

export interface RequestInput extends MessageInput {
  auth?: Auth;
}

export interface ResponseInput extends MessageInput {
  status?: number;
}

/** A complete frame as plain values. */
export interface Message {
  header: Header;
  header_extension?: string;
  /** Absent if the opcode is unknown. */
  operation?: OperationName;
  /** Absent from an error response with no body, and when the body cannot be read. */
  body?: Body;
  /** The bytes of a body that cannot be read, and why. */
  unreadable_body?: { bytes: string; problem: string };
  /** In a request only. */
  auth?: Auth;
}

export function encodeRequest({
  operation,
  provider,
  body = {},
  auth = { type: 'none' },
  header,
}: RequestInput): Buffer {
  const { code, bytes } = encodeAuth(auth);
  return encodeFrame({
    header: { opcode: opcodeOf(operation), provider, auth_type: code, ...header },
    body: encodeBody(operation, 'request', body),
    auth: bytes,
  });
}

export function encodeResponse({ operation, provider, status, body = {}, header }: ResponseInput): Buffer {
  return encodeFrame({
    header: { opcode: opcodeOf(operation), provider, status, ...header },
    body: encodeBody(operation, 'response', body),
  });
}

/** Throws only if the bytes are not one complete frame: a body that cannot be read is part of the answer. */
export function decodeMessage(bytes: Uint8Array, direction: Direction): Message {
  const { header, headerExtension, body, auth } = decodeFrame(bytes, direction);
  const operation = operationOf(header.opcode);
  const message: Message = { header };
  if (headerExtension.length > 0) message.header_extension = toHex(headerExtension);
  if (operation) message.operation = operation;

  const isEmptyError = direction === 'response' && header.status !== 0 && body.length === 0;
  try {
    if (operation && !isEmptyError) message.body = decodeBody(operation, direction, body);
    else if (body.length > 0) throw new CodecError(`opcode ${header.opcode} is not an operation`);
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    message.unreadable_body = { bytes: toHex(body), problem: error.message };
  }
  if (direction === 'request') message.auth = decodeAuth(header.auth_type, auth);
  return message;
}
