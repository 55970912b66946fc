// Reads a frame in the service's order, which decides the status of a frame with several faults.
import {
  authTypes,
  decodeHeader,
  type Header,
  headerBytes,
  headerLayout,
  magicNumber,
  type OperationName,
  operationOf,
} from '@parsec-conformance/codec';
import { refuse } from '../refusal.js';

/** The default of both `body_len_limit` and `buffer_size_limit`. */
export const serviceLimitBytes = 1024 * 1024;

const sizeEnd = headerLayout.header_size.offset + headerLayout.header_size.bytes;
const lastProviderId = 5;
// The book gives them opcodes, but no release knows them.
const unreleased: readonly OperationName[] = ['PsaMacCompute', 'PsaMacVerify'];

export interface Request {
  header: Header;
  operation: OperationName;
  body: Buffer;
  auth: Buffer;
}

export function checkProviderId(id: number): void {
  if (id > lastProviderId) refuse('ProviderDoesNotExist', `there is no provider ${id}`);
}

function readHeader(bytes: Buffer): Header | undefined {
  if (bytes.length >= headerLayout.magic_number.bytes && bytes.readUInt32LE() !== magicNumber)
    refuse('InvalidHeader', 'the magic number is wrong');
  if (bytes.length < sizeEnd) return undefined;
  const length = sizeEnd + bytes.readUInt16LE(headerLayout.header_size.offset);
  if (bytes.length < length) return undefined;
  if (length !== headerBytes) refuse('InvalidHeader', `the header has ${length} bytes, not ${headerBytes}`);

  const header = decodeHeader(bytes);
  const version = `${header.major_version_number}.${header.minor_version_number}`;
  if (version !== '1.0') refuse('WireProtocolVersionNotSupported', `the version is ${version}, not 1.0`);
  if (header.reserved !== 0) refuse('InvalidHeader', 'the reserved field is not 0');
  if (header.content_length > serviceLimitBytes)
    refuse('BodySizeExceedsLimit', `the body has ${header.content_length} bytes; the limit is 1 MiB`);
  return header;
}

/** The request that the bytes begin with, or undefined while the service would wait for more. */
export function readRequest(bytes: Buffer): Request | undefined {
  const header = readHeader(bytes);
  if (!header) return undefined;
  const bodyEnd = headerBytes + header.content_length;
  const end = bodyEnd + header.auth_length;
  if (bytes.length < end) return undefined;

  if (header.content_type !== 0) refuse('ContentTypeNotSupported', 'the content type is not 0');
  if (header.accept_type !== 0) refuse('AcceptTypeNotSupported', 'the accept type is not 0');
  if (header.auth_type > authTypes.jwt_svid)
    refuse('AuthenticatorDoesNotExist', `there is no auth type ${header.auth_type}`);
  const operation = operationOf(header.opcode);
  if (!operation || unreleased.includes(operation))
    refuse('OpcodeDoesNotExist', `the service has no opcode ${header.opcode}`);
  checkProviderId(header.provider);
  return {
    header,
    operation,
    body: bytes.subarray(headerBytes, bodyEnd),
    auth: bytes.subarray(bodyEnd, end),
  };
}
