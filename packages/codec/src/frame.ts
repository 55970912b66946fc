import type { Direction } from './body.js';
import { asBuffer } from './bytes.js';
import { CodecError } from './errors.js';
import {
  decodeHeader,
  encodeHeader,
  type Header,
  headerBytes,
  type HeaderInput,
  headerLayout,
  magicNumber,
  preambleBytes,
} from './header.js';

export interface Frame {
  header: Header;
  /** Header bytes past those of version 1.0. */
  headerExtension: Buffer;
  body: Buffer;
  /** Empty in a response. */
  auth: Buffer;
}

export interface FrameInput {
  header: HeaderInput;
  headerExtension?: Uint8Array;
  body?: Uint8Array;
  auth?: Uint8Array;
}

const nothing = Buffer.alloc(0);

/** The three lengths are worked out unless the header gives them, which is how to make a frame with wrong lengths. */
export function encodeFrame({
  header,
  headerExtension = nothing,
  body = nothing,
  auth = nothing,
}: FrameInput): Buffer {
  const head = encodeHeader({
    ...header,
    header_size: header.header_size ?? headerBytes - preambleBytes + headerExtension.length,
    content_length: header.content_length ?? body.length,
    auth_length: header.auth_length ?? auth.length,
  });
  return Buffer.concat([head, headerExtension, body, auth]);
}

/**
 * The whole length of the frame that `start` begins, or undefined until enough of its header is there.
 * Throws as soon as the bytes cannot be a frame.
 */
export function frameLength(start: Buffer, direction: Direction): number | undefined {
  if (start.length >= 4 && start.readUInt32LE(0) !== magicNumber) {
    const found = start.readUInt32LE(0).toString(16).padStart(8, '0');
    throw new CodecError(`expected 0x5ec0a710, got 0x${found}`, ['header', 'magic_number']);
  }
  if (start.length < preambleBytes) return undefined;
  const size = start.readUInt16LE(headerLayout.header_size.offset);
  if (preambleBytes + size < headerBytes) {
    throw new CodecError(`expected at least ${headerBytes - preambleBytes}, got ${size}`, [
      'header',
      'header_size',
    ]);
  }
  if (start.length < headerBytes) return undefined;
  const authLength = direction === 'request' ? start.readUInt16LE(headerLayout.auth_length.offset) : 0;
  return preambleBytes + size + start.readUInt32LE(headerLayout.content_length.offset) + authLength;
}

/** Splits exactly one complete frame into its parts. */
export function decodeFrame(input: Uint8Array, direction: Direction): Frame {
  const bytes = asBuffer(input);
  const length = frameLength(bytes, direction);
  if (length === undefined)
    throw new CodecError(`the header stops after ${bytes.length} of ${headerBytes} bytes`);
  if (length !== bytes.length) {
    throw new CodecError(`the header announces a frame of ${length} bytes, and there are ${bytes.length}`);
  }
  const header = decodeHeader(bytes);
  const bodyStart = preambleBytes + header.header_size;
  const bodyEnd = bodyStart + header.content_length;
  return {
    header,
    headerExtension: bytes.subarray(headerBytes, bodyStart),
    body: bytes.subarray(bodyStart, bodyEnd),
    auth: bytes.subarray(bodyEnd),
  };
}
