import { decodeAttributes, type StoredAttributes } from './attributes.js';
import { ByteReader } from './byte-reader.js';

export interface MappingContent extends StoredAttributes {
  /** How the provider finds the key. For a TPM key it holds secrets: never print it. */
  readonly id: Uint8Array;
}

const longestAttributesBytes = 80;

/** Decodes the mappings of one store. Most of them have the same attributes, which they then share in memory. */
export class MappingDecoder {
  readonly #known = new Map<string, StoredAttributes>();

  /** The content of an on-disk mapping file. Throws a FormatError. */
  file(bytes: Uint8Array): MappingContent {
    const reader = new ByteReader(bytes);
    const id = reader.bytes('id');
    return this.columns(id, bytes.subarray(reader.offset));
  }

  /** The two blobs of a SQLite row. Throws a FormatError. */
  columns(id: Uint8Array, attributeBytes: Uint8Array): MappingContent {
    const fingerprint = Buffer.from(attributeBytes.subarray(0, longestAttributesBytes)).toString('latin1');
    const stored = this.#known.get(fingerprint) ?? decodeAttributes(attributeBytes);
    this.#known.set(fingerprint, stored);
    return { id: new Uint8Array(id), ...stored };
  }
}
