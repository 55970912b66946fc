// The service's protobuf library refuses what the codec's skips, such as a known field of the wrong wire type.
import { isUtf8 } from 'node:buffer';
import type { FieldShape, MessageShape } from 'parsec-conformance/codec';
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

function checkField(reader: WireReader, field: FieldShape, wireType: number, depth: number): void {
  const isNumber = field.kind === 'number' || field.kind === 'enum';
  if (wireType !== (isNumber ? wireTypes.varint : wireTypes.delimited))
    malformed(`${field.name} has wire type ${wireType}`);
  const value = reader.varint();
  if (isNumber) return;
  const content = reader.take(value);
  if (field.kind === 'message') checkProtobuf(content, field.message, depth + 1);
  if (field.kind === 'string' && !isUtf8(content)) malformed(`${field.name} is not UTF-8`);
}

export function checkProtobuf(bytes: Buffer, shape: MessageShape, depth: number = 0): void {
  const reader = new WireReader(bytes);
  while (!reader.isDone) {
    const { id, wireType } = reader.tag();
    const field = shape.fields.find((known) => known.id === id);
    if (field) checkField(reader, field, wireType, depth);
    else skipField(reader, id, wireType, depth);
  }
}
