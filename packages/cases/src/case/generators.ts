// Short ways to write bytes and long text. No message has a field with one of these names.
import { createHash } from 'node:crypto';
import { CodecError, fromHex } from '@parsec-conformance/codec';
import { limits } from '@parsec-conformance/support';
import { isMapping, type Mapping } from './mapping.js';

type Path = readonly (string | number)[];

/** Expands generators, and keeps count so that many large values cannot add up without limit. */
export class ValueGenerators {
  #generated = 0;

  /** Replaces every generator inside a value with its bytes or text. */
  expand(value: unknown, path: Path = []): unknown {
    if (Array.isArray(value)) return value.map((item, index) => this.expand(item, [...path, index]));
    if (!isMapping(value)) return value;
    return (
      this.#generate(value, path) ??
      Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.expand(item, [...path, key])]))
    );
  }

  /** Reads a value that has to be bytes. */
  bytes(value: unknown, path: Path = []): Uint8Array {
    const expanded = this.expand(value, path);
    if (expanded instanceof Uint8Array) return expanded;
    if (typeof value === 'string') return fromHex(value, path);
    throw new CodecError('expected bytes: hex in quotes, {text}, {base64}, {length} or {join}', path);
  }

  #generate(fields: Mapping, path: Path): Uint8Array | string | undefined {
    const string = (name: string): string => {
      const value = fields[name];
      if (typeof value !== 'string')
        throw new CodecError('expected text; put a number in quotes', [...path, name]);
      return value;
    };
    switch (Object.keys(fields).sort().join()) {
      case 'text':
        return Buffer.from(string('text'));
      case 'base64':
        return decodeBase64(string('base64'), path);
      case 'length':
      case 'length,seed':
        // SHAKE gives filler that is the same everywhere and has no period to hide a shifted copy.
        return createHash('shake256', { outputLength: this.#reserve(fields['length'], 1, path) })
          .update(JSON.stringify(fields['seed'] ?? 0))
          .digest();
      case 'repeat,times':
        return string('repeat').repeat(
          this.#reserve(fields['times'], Buffer.byteLength(string('repeat')), path),
        );
      case 'join':
        return this.#join(fields['join'], [...path, 'join']);
      default:
        return undefined;
    }
  }

  #join(parts: unknown, path: Path): Uint8Array {
    if (!Array.isArray(parts)) throw new CodecError('expected a list', path);
    const joined = Buffer.concat(parts.map((part, index) => this.bytes(part, [...path, index])));
    this.#reserve(joined.length, 1, path);
    return joined;
  }

  #reserve(count: unknown, bytesEach: number, path: Path): number {
    if (typeof count !== 'number' || !Number.isInteger(count) || count < 0) {
      throw new CodecError('expected a whole number, 0 or more', path);
    }
    if (count * bytesEach > limits.generatedBytes) {
      throw new CodecError(
        `asks for ${count * bytesEach} bytes; the limit is ${limits.generatedBytes}`,
        path,
      );
    }
    this.#generated += count * bytesEach;
    if (this.#generated > limits.generatedBytesInAll) {
      throw new CodecError(
        `the cases generate more than the limit of ${limits.generatedBytesInAll} bytes`,
        path,
      );
    }
    return count;
  }
}

function decodeBase64(text: string, path: Path): Uint8Array {
  const compact = text.replace(/\s/g, '').replace(/=?=$/, '');
  const bytes = Buffer.from(compact, 'base64');
  if (bytes.toString('base64').replace(/=?=$/, '') !== compact) throw new CodecError('expected base64', path);
  return bytes;
}
