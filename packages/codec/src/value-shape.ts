import protobuf from 'protobufjs/light.js';
import { type Direction, typeOf } from './body.js';
import type { OperationName } from './operations.js';

/** The form of a plain value. `name` is that of its type in proto/. */
export type ValueShape =
  | { kind: 'bytes' | 'string' | 'bool' | 'uint32' | 'uint64' }
  | { kind: 'enum'; name: string; values: string[] }
  | { kind: 'list'; item: ValueShape }
  | { kind: 'message' | 'choice'; name: string; fields: Record<string, ValueShape> };

function shapeOfType(type: protobuf.Type | protobuf.Enum): ValueShape {
  const { name } = type;
  if (type instanceof protobuf.Enum) return { kind: 'enum', name, values: Object.keys(type.values) };
  if (name === 'SignHash')
    return { kind: 'enum', name, values: [...Object.keys(type.lookupEnum('Hash').values), 'ANY'] };
  const fields = type.fieldsArray.map((field): [string, ValueShape] => {
    const item = field.resolvedType ? shapeOfType(field.resolvedType) : ({ kind: field.type } as ValueShape);
    return [field.name, field.repeated ? { kind: 'list', item } : item];
  });
  return {
    kind: type.oneofsArray.length > 0 ? 'choice' : 'message',
    name,
    fields: Object.fromEntries(fields),
  };
}

/** The fields of a body, to any depth, as proto/ declares them. */
export function bodyShape(operation: OperationName, direction: Direction): ValueShape {
  return shapeOfType(typeOf(operation, direction));
}
