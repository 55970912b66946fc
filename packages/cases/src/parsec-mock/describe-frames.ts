// Derives from some bytes the spec that generates exactly those bytes.
import {
  type Auth,
  CodecError,
  decodeFrame,
  decodeMessage,
  type Direction,
  encodeBody,
  type Frame,
  type Message,
  toHex,
} from '@parsec-conformance/codec';
import type { Mapping } from '../case/mapping.js';

function describeAuth(auth: Auth, bytes: Buffer): Mapping {
  if (bytes.length === 0) return { type: 'none' };
  if (auth.type === 'direct') return { type: 'direct', app_name: auth.application };
  return auth.type === 'unix_peer' || auth.type === 'jwt_svid' ? auth : { type: 'raw', bytes: toHex(bytes) };
}

function describeBody({ operation, body }: Message, bytes: Buffer, direction: Direction): Mapping {
  if (!operation || !body) return bytes.length === 0 && !operation ? {} : { body_bytes: toHex(bytes) };
  return encodeBody(operation, direction, body).equals(bytes) ? { body } : { body_bytes: toHex(bytes) };
}

function describeFrame(frame: Frame, message: Message, direction: Direction): Mapping {
  const { reserved, ...header } = message.header;
  const session = Number(header.session_handle);
  const isEmptyError = direction === 'response' && header.status !== 0 && frame.body.length === 0;
  return {
    header: {
      ...header,
      session_handle: Number.isSafeInteger(session) ? session : header.session_handle,
      content_length: 'auto',
      ...(direction === 'request' && { auth_length: 'auto' }),
      ...(reserved !== 0 && { reserved }),
    },
    ...(message.header_extension && { header_extension: message.header_extension }),
    ...(!isEmptyError && describeBody(message, frame.body, direction)),
    ...(message.auth && { auth: describeAuth(message.auth, frame.auth) }),
  };
}

/** Fields wherever they give the same bytes back, and hex where they do not. */
export function describeMessage(bytes: Buffer, direction: Direction): Mapping {
  try {
    return describeFrame(decodeFrame(bytes, direction), decodeMessage(bytes, direction), direction);
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    return { raw: toHex(bytes) };
  }
}
