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
  if (hex.length % 2 === 1 || /[^0-9a-f]/i.test(hex)) {
    throw new CodecError('expected bytes as pairs of hex digits', path);
  }
  return Buffer.from(hex, 'hex');
}
