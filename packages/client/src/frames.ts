import type { AuthField } from './authentication.js';
import type { Opcode } from './codes.js';
import { ArgumentError, ProtocolError, ServiceError } from './errors.js';

export interface Request {
  opcode: Opcode;
  provider: number;
  body: Uint8Array;
  auth: AuthField;
}

/** Resolves with exactly the next `count` bytes of the reply. */
export type Read = (count: number) => Promise<Buffer>;

const magic = 0x5ec0a710;
/** The magic number and the size of the rest of the header. */
const preambleBytes = 6;
const headerBytes = 30;
/** 1.0, as its two bytes read in little-endian order. */
const version = 1;
/** Offsets after the preamble. A reply's other fields are unused, or must be ignored. */
const offsets = {
  version: 0,
  provider: 4,
  contentType: 13,
  authType: 15,
  bodyLength: 16,
  authLength: 20,
  opcode: 22,
  status: 26,
  reserved: 28,
};

export function writeRequest({ opcode, provider, body, auth }: Request): Buffer {
  if (auth.bytes.length > 0xffff)
    throw new ArgumentError('An application name or token is limited to 65535 bytes.');
  const preamble = Buffer.alloc(preambleBytes);
  preamble.writeUInt32LE(magic);
  preamble.writeUInt16LE(headerBytes, 4);
  const header = Buffer.alloc(headerBytes);
  header.writeUInt16LE(version, offsets.version);
  header.writeUInt8(provider, offsets.provider);
  header.writeUInt8(auth.type, offsets.authType);
  header.writeUInt32LE(body.length, offsets.bodyLength);
  header.writeUInt16LE(auth.bytes.length, offsets.authLength);
  header.writeUInt32LE(opcode, offsets.opcode);
  return Buffer.concat([preamble, header, body, auth.bytes]);
}

function expectField(name: string, actual: number, expected: number): void {
  if (actual !== expected) throw new ProtocolError(`The reply's ${name} is ${actual}, not ${expected}.`);
}

/** Resolves with the body of a successful reply to `request`. */
export async function readReply(
  read: Read,
  request: Omit<Request, 'auth'>,
  maxBodyBytes: number,
): Promise<Buffer> {
  const preamble = await read(preambleBytes);
  expectField('magic number', preamble.readUInt32LE(), magic);
  const size = preamble.readUInt16LE(4);
  if (size < headerBytes) throw new ProtocolError(`The reply's header size is ${size}, which is too small.`);
  const header = await read(size);
  expectField('protocol version', header.readUInt16LE(offsets.version), version);
  expectField('reserved field', header.readUInt16LE(offsets.reserved), 0);

  // A service that could not read the request's header answers with opcode 1 and provider 0, so this comes first.
  const status = header.readUInt16LE(offsets.status);
  if (status !== 0) throw new ServiceError(status);

  expectField('opcode', header.readUInt32LE(offsets.opcode), request.opcode);
  expectField('provider', header.readUInt8(offsets.provider), request.provider);
  expectField('content type', header.readUInt8(offsets.contentType), 0);
  const length = header.readUInt32LE(offsets.bodyLength);
  if (length > maxBodyBytes) {
    throw new ProtocolError(`The reply announces ${length} bytes, and maxResponseBytes is ${maxBodyBytes}.`);
  }
  return read(length);
}
