/** Bytes that are not what their format demands. The message never quotes them: they may be secret. */
export class FormatError extends Error {
  override readonly name: string = 'FormatError';
}

/** Runs a decoder, and returns its complaint in place of throwing it. */
export function tryDecode<T>(decode: () => T): T | FormatError {
  try {
    return decode();
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
}

/** Reads bincode 1: little-endian, fixed widths. It returns views, so no length field can cause an allocation. */
export class ByteReader {
  readonly #bytes: Buffer;
  #offset = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  get offset(): number {
    return this.#offset;
  }

  u32(field: string): number {
    return this.#bytes.readUInt32LE(this.#advance(4, field));
  }

  /** Exact up to 2^53, which no real size or length comes near. */
  u64(field: string): number {
    return Number(this.#bytes.readBigUInt64LE(this.#advance(8, field)));
  }

  boolean(field: string): boolean {
    const value = this.#bytes.readUInt8(this.#advance(1, field));
    if (value > 1) throw new FormatError(`its ${field} is neither 0 nor 1`);
    return value === 1;
  }

  /** A u64 length, then that many bytes. */
  bytes(field: string): Buffer {
    const length = this.u64(`${field} length`);
    const left = this.#bytes.length - this.#offset;
    if (length > left) throw new FormatError(`its ${field} claims more than the ${left} bytes that are left`);
    return this.#bytes.subarray(this.#advance(length, field), this.#offset);
  }

  /** An enum's index, as the entry of `variants` that it selects. */
  variant<T>(field: string, variants: readonly T[]): T {
    const chosen = variants[this.u32(field)];
    if (chosen === undefined)
      throw new FormatError(`its ${field} is not one of the ${variants.length} known`);
    return chosen;
  }

  #advance(length: number, field: string): number {
    const start = this.#offset;
    if (start + length > this.#bytes.length) {
      const size = this.#bytes.length;
      throw new FormatError(
        size === 0 ? 'it is empty' : `it ends after ${size} bytes, short of its ${field}`,
      );
    }
    this.#offset += length;
    return start;
  }
}
