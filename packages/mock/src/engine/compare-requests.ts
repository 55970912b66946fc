// How a request differs from an expected one, field by field.
import type { FieldPath } from '@parsec-conformance/cases';
import {
  CodecError,
  decodeFrame,
  decodeHeader,
  type Difference,
  differences,
  headerBytes,
  isDiscovery,
  type Message,
  operationOf,
  toHex,
} from '@parsec-conformance/codec';
import { tryDecodeRequest } from './match-keys.js';
import { withoutWildcards } from './wildcards.js';

const lengthFields = /^header\.(header_size|content_length|auth_length)$/;

function describeOpcode({ header: { opcode } }: Message): string {
  return `${opcode} (${operationOf(opcode) ?? 'no operation'})`;
}

function headerDifferences(expected: Buffer, actual: Buffer): Difference[] {
  return differences(decodeHeader(expected), decodeHeader(actual), 'header');
}

/** The fields that matching by meaning leaves to the client. */
function ignoredFields(expected: Message, actual: Message): string[] {
  const { flags, session_handle, auth_type } = expected.header;
  const mayLeaveOutAuth = isDiscovery(actual.operation) && !(auth_type && actual.header.auth_type);
  return [
    'header.status',
    'header_extension',
    ...(flags === 0 ? ['header.flags'] : []),
    ...(session_handle === '0' ? ['header.session_handle'] : []),
    ...(mayLeaveOutAuth ? ['header.auth_type', 'header.auth_length', 'auth'] : []),
  ];
}

/** Credentials of two types have no field in common, so then it is their bytes that are compared. */
function comparable(message: Message, bytes: Buffer, other: Message): object {
  const { header, header_extension, body, unreadable_body } = message;
  const isSameType = message.auth?.type === other.auth?.type;
  const auth = isSameType ? message.auth : { bytes: toHex(decodeFrame(bytes, 'request').auth) };
  return { header, header_extension, body, unreadable_body: unreadable_body?.bytes, auth };
}

/** Where either is not a complete frame, only the header has fields. */
function unframedDifferences(expected: Buffer, actual: Buffer): Difference[] {
  const haveHeaders = expected.length >= headerBytes && actual.length >= headerBytes;
  const inHeader = haveHeaders ? headerDifferences(expected, actual) : [];
  if (haveHeaders && expected.subarray(headerBytes).equals(actual.subarray(headerBytes))) return inHeader;
  return [...inHeader, ...differences(toHex(expected), toHex(actual), 'bytes')];
}

/** A frame that announces too little is read as the start of what was meant. */
function isTruncated(expected: Buffer, actual: Buffer): boolean {
  return actual.subarray(headerBytes).equals(expected.subarray(headerBytes, actual.length));
}

/** `decoded` is `actual` as `tryDecodeRequest` gives it. */
export function compareRequests(
  expected: Buffer,
  actual: Buffer,
  decoded: Message | CodecError,
  byMeaning: boolean,
  wildcards: readonly FieldPath[] = [],
): Difference[] {
  const wanted = tryDecodeRequest(expected);
  if (wanted instanceof CodecError || decoded instanceof CodecError)
    return unframedDifferences(expected, actual);
  if (wanted.header.opcode !== decoded.header.opcode) {
    return [{ path: 'header.opcode', expected: describeOpcode(wanted), actual: describeOpcode(decoded) }];
  }
  const ignored = byMeaning ? ignoredFields(wanted, decoded) : [];
  // Otherwise a length follows from the rest, and would only repeat a difference.
  const showsLengths = wildcards.length === 0 && isTruncated(expected, actual);
  const [left, right] = [withoutWildcards(wanted, wildcards), withoutWildcards(decoded, wildcards)];
  const found = differences(comparable(left, expected, right), comparable(right, actual, left))
    .filter(({ path }) => showsLengths || !lengthFields.test(path))
    .filter(({ path }) => !ignored.some((field) => path === field || path.startsWith(`${field}.`)));
  return found.length > 0 ? found : differences(toHex(expected), toHex(actual), 'encoding');
}
