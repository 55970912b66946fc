import protobuf from 'protobufjs/light.js';
import { asBuffer } from './bytes.js';
import { CodecError } from './errors.js';
import type { OperationName } from './operations.js';
import { descriptor } from './proto.generated.js';
import { type Body, fromWire, toWire } from './values.js';

export type Direction = 'request' | 'response';

export interface EncodeOptions {
  /** How a list of numbers is written. A reader has to accept both. */
  lists?: 'packed' | 'unpacked';
}

const roots = new Map<string, protobuf.Root>();

function loadRoot(lists: string): protobuf.Root {
  const root = protobuf.Root.fromJSON(descriptor);
  if (lists === 'unpacked') {
    const { fieldsArray } = root.lookupType('ListOpcodesResult');
    for (const field of fieldsArray) Object.defineProperty(field, 'packed', { value: false });
  }
  root.resolveAll();
  roots.set(lists, root);
  return root;
}

export function typeOf(
  operation: OperationName,
  direction: Direction,
  lists: string = 'packed',
): protobuf.Type {
  const root = roots.get(lists) ?? loadRoot(lists);
  const name = `${operation}${direction === 'request' ? 'Request' : 'Result'}`;
  // lookupType searches by path each time, and is left to report a name that is not there.
  const type = (root.get('parsec') as protobuf.Namespace).get(name);
  return type instanceof protobuf.Type ? type : root.lookupType(`parsec.${name}`);
}

/** The names of a body's fields. */
export function bodyFields(operation: OperationName, direction: Direction): string[] {
  return Object.keys(typeOf(operation, direction).fields);
}

/**
 * Checks a body and gives its one plain form, so that bodies that mean the same are equal.
 * Here and in `encodeBody`, bytes may also be a Uint8Array and a 64-bit number a bigint.
 */
export function normalizeBody(operation: OperationName, direction: Direction, body: unknown): Body {
  const type = typeOf(operation, direction);
  return fromWire(type, toWire(type, body));
}

export function encodeBody(
  operation: OperationName,
  direction: Direction,
  body: unknown,
  options: EncodeOptions = {},
): Buffer {
  const type = typeOf(operation, direction, options.lists);
  return asBuffer(type.encode(toWire(type, body)).finish());
}

/** Accepts any valid protobuf encoding, and ignores unknown fields. */
export function decodeBody(operation: OperationName, direction: Direction, bytes: Uint8Array): Body {
  const type = typeOf(operation, direction);
  let message: object;
  try {
    message = type.decode(bytes);
  } catch (error) {
    throw new CodecError(`not a ${operation} ${direction}: ${(error as Error).message}`);
  }
  return fromWire(type, message as Record<string, unknown>);
}
