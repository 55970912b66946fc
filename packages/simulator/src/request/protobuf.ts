// The service's protobuf library refuses what the codec's skips, such as a known field of the wrong wire type.
import { isUtf8 } from 'node:buffer';
import type { FieldShape, MessageShape } from '@parsec-conformance/codec';
import { refuse } from '../refusal.js';

const wireTypes = { varint: 0, fixed64: 1, delimited: 2, groupStart: 3, groupEnd: 4, fixed32: 5 } as const;
const deepestNesting = 100;

function malformed(problem: string): never {
  refuse('DeserializingBodyFailed', `the body is not valid protobuf: ${problem}`);
}

class WireReader {
  #offset = 0;

  constructor(private readonly bytes: Buffer) {}

  get isDone(): boolean {
    return this.#offset === this.bytes.length;
  }

  take(length: number): Buffer {
    if (length > this.bytes.length - this.#offset) malformed('it stops inside a field');
    return this.bytes.subarray(this.#offset, (this.#offset += length));
  }

  /** Inexact above 2^53, which is too large for any tag or length. */
  varint(): number {
    let value = 0;
    for (let index = 0; ; index += 1) {
      const byte = this.bytes[this.#offset++] ?? malformed('it stops inside a number');
      if (index === 9 && byte > 1) malformed('a number has more than 64 bits');
      value += (byte & 0x7f) * 2 ** (7 * index);
      if (byte < 0x80) return value;
    }
  }

  varintBytes(): Buffer {
    const start = this.#offset;
    this.varint();
    return this.bytes.subarray(start, this.#offset);
  }

  tag(): { id: number; wireType: number } {
    const tag = this.varint();
    if (tag < 8 || tag > 0xffffffff) malformed('a field number is out of range');
    return { id: tag >>> 3, wireType: tag & 7 };
  }
}

function skipField(reader: WireReader, id: number, wireType: number, depth: number): void {
  if (depth >= deepestNesting) malformed('it is nested too deeply');
  if (wireType === wireTypes.varint) reader.varint();
  else if (wireType === wireTypes.fixed64) reader.take(8);
  else if (wireType === wireTypes.fixed32) reader.take(4);
  else if (wireType === wireTypes.delimited) reader.take(reader.varint());
  else if (wireType === wireTypes.groupStart) {
    let inner = reader.tag();
    for (; inner.wireType !== wireTypes.groupEnd; inner = reader.tag())
      skipField(reader, inner.id, inner.wireType, depth + 1);
    if (inner.id !== id) malformed(`group ${id} ends as group ${inner.id}`);
  } else malformed(`field ${id} has wire type ${wireType}`);
}

function writeVarint(value: number): Buffer {
  const bytes: number[] = [];
  for (; value > 0x7f; value >>>= 7) bytes.push(0x80 | (value & 0x7f));
  return Buffer.from([...bytes, value]);
}

/** The bytes that follow the field's tag. */
function readField(reader: WireReader, field: FieldShape, wireType: number, depth: number): Buffer[] {
  const isNumber = field.kind === 'number' || field.kind === 'enum';
  if (wireType !== (isNumber ? wireTypes.varint : wireTypes.delimited))
    malformed(`${field.name} has wire type ${wireType}`);
  if (isNumber) return [reader.varintBytes()];
  const given = reader.take(reader.varint());
  if (field.kind === 'string' && !isUtf8(given)) malformed(`${field.name} is not UTF-8`);
  const content = field.kind === 'message' ? knownFields(given, field.message, depth + 1) : given;
  return [writeVarint(content.length), content];
}

/** Checks a message, and leaves out its unknown fields, some of which the codec's library cannot skip. */
export function knownFields(bytes: Buffer, shape: MessageShape, depth: number = 0): Buffer {
  const reader = new WireReader(bytes);
  const kept: Buffer[] = [];
  while (!reader.isDone) {
    const { id, wireType } = reader.tag();
    const field = shape.fields.find((known) => known.id === id);
    if (field) kept.push(writeVarint((id << 3) | wireType), ...readField(reader, field, wireType, depth));
    else skipField(reader, id, wireType, depth);
  }
  return Buffer.concat(kept);
}
