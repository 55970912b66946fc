import { toSmallUnsigned, toUnsigned } from './values.js';

export interface Header {
  magic_number: number;
  /** Bytes of header after this field. */
  header_size: number;
  major_version_number: number;
  minor_version_number: number;
  flags: number;
  provider: number;
  /** Decimal text, so that all 64 bits stay exact. */
  session_handle: string;
  content_type: number;
  accept_type: number;
  auth_type: number;
  content_length: number;
  auth_length: number;
  opcode: number;
  status: number;
  reserved: number;
}

export type HeaderInput = Partial<
  Omit<Header, 'session_handle'> & { session_handle: string | number | bigint }
>;

export const headerLayout: Readonly<Record<keyof Header, { offset: number; bytes: number }>> = {
  magic_number: { offset: 0, bytes: 4 },
  header_size: { offset: 4, bytes: 2 },
  major_version_number: { offset: 6, bytes: 1 },
  minor_version_number: { offset: 7, bytes: 1 },
  flags: { offset: 8, bytes: 2 },
  provider: { offset: 10, bytes: 1 },
  session_handle: { offset: 11, bytes: 8 },
  content_type: { offset: 19, bytes: 1 },
  accept_type: { offset: 20, bytes: 1 },
  auth_type: { offset: 21, bytes: 1 },
  content_length: { offset: 22, bytes: 4 },
  auth_length: { offset: 26, bytes: 2 },
  opcode: { offset: 28, bytes: 4 },
  status: { offset: 32, bytes: 2 },
  reserved: { offset: 34, bytes: 2 },
};

export const headerFields = Object.keys(headerLayout) as readonly (keyof Header)[];

export const magicNumber = 0x5ec0a710;
/** The length of a version 1.0 header. */
export const headerBytes = 36;
/** The magic number and the size field, which the size does not count. */
export const preambleBytes = 6;

const defaults: HeaderInput = {
  magic_number: magicNumber,
  header_size: headerBytes - preambleBytes,
  major_version_number: 1,
};

/** A field that is left out gets its version 1.0 value. Any value that fits is written, right or wrong. */
export function encodeHeader(header: HeaderInput): Buffer {
  const bytes = Buffer.alloc(headerBytes);
  for (const name of headerFields) {
    const given = header[name] ?? defaults[name];
    if (given === undefined) continue;
    const { offset, bytes: width } = headerLayout[name];
    const path = ['header', name];
    if (width === 8) bytes.writeBigUInt64LE(toUnsigned(given, 64, path), offset);
    else bytes.writeUIntLE(toSmallUnsigned(given, width * 8, path), offset, width);
  }
  return bytes;
}

/** Reads the first 36 bytes, without validating them. */
export function decodeHeader(bytes: Buffer): Header {
  const header: Record<string, number | string> = {};
  for (const name of headerFields) {
    const { offset, bytes: width } = headerLayout[name];
    header[name] = width === 8 ? String(bytes.readBigUInt64LE(offset)) : bytes.readUIntLE(offset, width);
  }
  return header as unknown as Header;
}
