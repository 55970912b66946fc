import { limits } from '@parsec-conformance/support';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt } from '../yaml/validate.js';

// Roughly what a value costs in memory beside its text, so that many small values count too.
const bytesPerValue = 32;

/** Limits what the tables of the cases loaded together expand to. Every row gets its own copy of each literal. */
export class TableBudget {
  readonly #sizes = new WeakMap<object, number>();
  #used = 0;

  sizeOf(value: unknown): number {
    if (typeof value === 'string' || value instanceof Uint8Array) return bytesPerValue + value.length;
    if (typeof value !== 'object' || value === null) return bytesPerValue;
    let size = this.#sizes.get(value);
    size ??= Object.entries(value).reduce(
      (sum, [key, item]) => sum + key.length + this.sizeOf(item),
      bytesPerValue,
    );
    this.#sizes.set(value, size);
    return size;
  }

  /** Throws if `bytes` more would pass the limit. */
  check(document: YamlDocument, bytes: number): void {
    if (this.#used + bytes <= limits.generatedBytesInAll) return;
    const problem = `the tables expand to more than the limit of ${limits.generatedBytesInAll} bytes`;
    throw errorAt(document, ['table'], problem, 'Use fewer rows, or smaller values.');
  }

  add(document: YamlDocument, expanded: unknown): void {
    const bytes = this.sizeOf(expanded);
    this.check(document, bytes);
    this.#used += bytes;
  }
}
