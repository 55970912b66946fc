// What a request means, apart from how it is written.
import {
  authTypes,
  CodecError,
  decodeHeader,
  decodeMessage,
  frameLength,
  headerBytes,
  isDiscovery,
  type Message,
  operationOf,
} from '@parsec-conformance/codec';

/** The request in some bytes, or why they are not one complete frame. */
export function tryDecodeRequest(bytes: Buffer): Message | CodecError {
  try {
    return decodeMessage(bytes, 'request');
  } catch (error) {
    if (error instanceof CodecError) return error;
    throw error;
  }
}

export function isCompleteFrame(bytes: Buffer): boolean {
  try {
    return frameLength(bytes, 'request') === bytes.length;
  } catch (error) {
    if (error instanceof CodecError) return false;
    throw error;
  }
}

/** The name of the operation that some bytes ask for, for people. */
export function operationNameOf(bytes: Buffer): string {
  return (bytes.length >= headerBytes && operationOf(decodeHeader(bytes).opcode)) || 'unknown';
}

function keyOf({ header, body, unreadable_body }: Message, auth: unknown): string {
  return JSON.stringify([
    [header.major_version_number, header.minor_version_number, header.content_type, header.accept_type],
    [header.opcode, header.provider, header.flags, header.session_handle, header.reserved],
    unreadable_body?.bytes ?? body,
    auth,
  ]);
}

function hasCredentials({ header }: Message): boolean {
  return header.auth_type !== authTypes.none;
}

/** The keys under which an expected request is indexed, its exact meaning first. */
export function indexKeys(expected: Message): string[] {
  const exact = keyOf(expected, expected.auth);
  if (!isDiscovery(expected.operation)) return [exact];
  return [exact, keyOf(expected, hasCredentials(expected) ? 'given' : 'left out')];
}

/**
 * The keys under which to look a request up, the closest match first. A client may send or leave out
 * its credentials in discovery, and may set flags and a session where the test sets none.
 */
export function lookupKeys(request: Message): string[] {
  const { header } = request;
  const isPlain = header.flags === 0 && header.session_handle === '0';
  const plain = { ...request, header: { ...header, flags: 0, session_handle: '0' } };
  return (isPlain ? [request] : [request, plain]).flatMap((reading) => {
    const exact = keyOf(reading, reading.auth);
    if (!isDiscovery(reading.operation)) return [exact];
    return [exact, keyOf(reading, 'left out'), ...(hasCredentials(reading) ? [] : [keyOf(reading, 'given')])];
  });
}
