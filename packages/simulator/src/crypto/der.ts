// As much DER as keys need. OpenSSL's reader accepts key data that Mbed TLS refuses, and the reverse.
import { invalidArgument } from '../refusal.js';
import { bitLength, toBytes, toInteger } from './integers.js';

export const derTags = { integer: 2, bitString: 3, octetString: 4, null: 5, oid: 6, sequence: 0x30 } as const;

export interface DerValue {
  tag: number;
  content: Buffer;
  /** With the tag and the length. */
  size: number;
}

export function badDer(): never {
  invalidArgument('the data is not a key of this type in DER');
}

/** The value that the bytes begin with. */
export function readDer(bytes: Buffer): DerValue {
  const [tag, first] = bytes;
  if (tag === undefined || first === undefined || first === 0x80 || first > 0x84) badDer();
  const start = 2 + (first > 0x80 ? first - 0x80 : 0);
  const size = start + (first > 0x80 ? Number(toInteger(bytes.subarray(2, start))) : first);
  if (size > bytes.length) badDer();
  return { tag, content: bytes.subarray(start, size), size };
}

export function derContent(value: DerValue | undefined, tag: number): Buffer {
  return value?.tag === tag ? value.content : badDer();
}

export function derChildren(sequence: DerValue | undefined): DerValue[] {
  const children: DerValue[] = [];
  for (let rest = derContent(sequence, derTags.sequence); rest.length > 0;) {
    const child = readDer(rest);
    children.push(child);
    rest = rest.subarray(child.size);
  }
  return children;
}

/** Like Mbed TLS, it reads every integer as unsigned. */
export function derInteger(value: DerValue | undefined): bigint {
  const content = derContent(value, derTags.integer);
  return content.length > 0 ? toInteger(content) : badDer();
}

export function writeDer(tag: number, ...parts: Buffer[]): Buffer {
  const content = Buffer.concat(parts);
  const long = toBytes(BigInt(content.length));
  const length = content.length < 0x80 ? [content.length] : [0x80 + long.length, ...long];
  return Buffer.concat([Buffer.from([tag, ...length]), content]);
}

export function writeDerIntegers(values: readonly bigint[]): Buffer {
  const integers = values.map((value) =>
    writeDer(derTags.integer, toBytes(value, (bitLength(value) >> 3) + 1)),
  );
  return writeDer(derTags.sequence, ...integers);
}
