import { CodecError } from './errors.js';

/** A Buffer over the same memory. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function toHex(bytes: Uint8Array): string {
  return asBuffer(bytes).toString('hex');
}

/** Unlike `Buffer.from`, refuses text that is not hex throughout. */
export function fromHex(hex: string, path: readonly (string | number)[] = []): Buffer {
  const bytes = Buffer.from(hex, 'hex');
  // Node stops at the first bad digit, but reads only the low byte of a character beyond ASCII. Both checks
  // together are many times quicker than a regular expression.
  if (bytes.length * 2 !== hex.length || Buffer.byteLength(hex) !== hex.length) {
    throw new CodecError('expected bytes as pairs of hex digits', path);
  }
  return bytes;
}
