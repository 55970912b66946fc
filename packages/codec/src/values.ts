// Plain values are JSON-safe: bytes are hex, 64-bit numbers are decimal text, enums are names.
import protobuf from 'protobufjs/light.js';
import { fromHex, toHex } from './bytes.js';
import { CodecError } from './errors.js';

export type Value = string | number | boolean | Value[] | Body;

export interface Body {
  [field: string]: Value;
}

type Path = readonly (string | number)[];
type Message = Record<string, unknown>;

function isRecord(value: unknown): value is Message {
  return (
    typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Uint8Array)
  );
}

/** Reads an unsigned integer of the given width from a number, a bigint or decimal text. */
export function toUnsigned(value: unknown, bits: number, path: Path): bigint {
  const isInteger =
    typeof value === 'bigint' ||
    Number.isSafeInteger(value) ||
    (bits === 64 && typeof value === 'string' && /^\d{1,20}$/.test(value));
  const whole = isInteger ? BigInt(value as bigint | number | string) : -1n;
  const largest = (1n << BigInt(bits)) - 1n;
  if (whole < 0n || whole > largest)
    throw new CodecError(`expected a whole number from 0 to ${largest}`, path);
  return whole;
}

/** `toUnsigned` for 32 bits or fewer, which spares the usual value its trip through a bigint. */
export function toSmallUnsigned(value: unknown, bits: number, path: Path): number {
  const fits = typeof value === 'number' && Object.is(value, value >>> 0) && value < 2 ** bits;
  return fits ? value : Number(toUnsigned(value, bits, path));
}

function enumToWire(type: protobuf.Enum, value: unknown, path: Path): unknown {
  if (typeof value === 'number' && value === (value | 0)) return value;
  if (typeof value === 'string' && Object.hasOwn(type.values, value)) return type.values[value];
  throw new CodecError(`expected one of ${Object.keys(type.values).join(', ')}`, path);
}

function scalarToWire(type: string, value: unknown, path: Path): unknown {
  switch (type) {
    case 'uint32':
      return toSmallUnsigned(value, 32, path);
    case 'uint64': {
      const whole = toUnsigned(value, 64, path);
      return { low: Number(whole & 0xffffffffn) | 0, high: Number(whole >> 32n) | 0, unsigned: true };
    }
    case 'bool':
      if (typeof value !== 'boolean') throw new CodecError('expected true or false', path);
      return value;
    case 'string':
      if (typeof value !== 'string') throw new CodecError('expected text; put a number in quotes', path);
      if (/\p{Surrogate}/u.test(value)) throw new CodecError('expected valid Unicode text', path);
      return value;
    default:
      if (value instanceof Uint8Array) return value;
      if (typeof value !== 'string') throw new CodecError('expected bytes as hex, in quotes', path);
      return fromHex(value, path);
  }
}

function itemToWire(field: protobuf.Field, value: unknown, path: Path): unknown {
  const { resolvedType } = field;
  if (resolvedType instanceof protobuf.Type) return toWire(resolvedType, value, path);
  if (resolvedType instanceof protobuf.Enum) return enumToWire(resolvedType, value, path);
  return scalarToWire(field.type, value, path);
}

function fieldToWire(field: protobuf.Field, value: unknown, path: Path): unknown {
  if (!field.repeated) return itemToWire(field, value, path);
  if (!Array.isArray(value)) throw new CodecError('expected a list', path);
  return value.map((item, index) => itemToWire(field, item, [...path, index]));
}

function isDefault(wire: unknown): boolean {
  if (wire instanceof Uint8Array) return wire.length === 0;
  return (
    wire === 0 || wire === '' || wire === false || (isRecord(wire) && wire['low'] === 0 && wire['high'] === 0)
  );
}

/** Checks a plain value against a message type, and gives what protobufjs encodes. */
export function toWire(type: protobuf.Type, value: unknown, path: Path = []): Message {
  const isChoice = type.oneofsArray.length > 0;
  if (type.name === 'SignHash' && !isRecord(value)) {
    const hash = type.lookupEnum('Hash');
    return value === 'ANY' ? { any: {} } : { specific: enumToWire(hash, value, path) };
  }
  // A choice without parameters may be written as its bare name.
  const fields = isChoice && typeof value === 'string' ? { [value]: {} } : value;
  const names = (): string => Object.keys(type.fields).join(', ') || 'none';
  if (!isRecord(fields)) throw new CodecError(`expected a mapping (fields: ${names()})`, path);

  const message: Message = {};
  for (const [name, item] of Object.entries(fields)) {
    const field = Object.hasOwn(type.fields, name) ? type.fields[name] : undefined;
    if (!field) throw new CodecError(`no such field (fields: ${names()})`, [...path, name]);
    if (item === undefined) continue;
    const wire = fieldToWire(field, item, [...path, name]);
    if (isChoice || !isDefault(wire)) message[name] = wire;
  }
  if (isChoice && Object.keys(message).length > 1)
    throw new CodecError(`expected only one of ${names()}`, path);
  return message;
}

function itemFromWire(field: protobuf.Field, wire: unknown): Value {
  const { resolvedType } = field;
  if (resolvedType instanceof protobuf.Type) return nestedFromWire(resolvedType, wire as Message);
  if (resolvedType instanceof protobuf.Enum)
    return resolvedType.valuesById[Number(wire ?? 0)] ?? Number(wire);
  if (field.type === 'bytes') return wire instanceof Uint8Array ? toHex(wire) : '';
  if (field.type === 'uint64') {
    const { low, high } = (wire ?? { low: 0, high: 0 }) as protobuf.Long;
    return String((BigInt(high >>> 0) << 32n) | BigInt(low >>> 0));
  }
  return (wire ?? field.typeDefault) as Value;
}

function nestedFromWire(type: protobuf.Type, message: Message): Value {
  const body = fromWire(type, message);
  if (type.name !== 'SignHash') return body;
  return body['any'] ? 'ANY' : (body['specific'] ?? body);
}

/** Scalars get their defaults; a nested message or a choice that is absent stays absent, as the service tells them apart. */
export function fromWire(type: protobuf.Type, message: Message): Body {
  const body: Body = {};
  for (const field of type.fieldsArray) {
    const wire = Object.hasOwn(message, field.name) ? message[field.name] : undefined;
    if (field.repeated) {
      body[field.name] = ((wire ?? []) as unknown[]).map((item) => itemFromWire(field, item));
    } else if (wire !== undefined || !(field.partOf || field.resolvedType instanceof protobuf.Type)) {
      body[field.name] = itemFromWire(field, wire);
    }
  }
  return body;
}
