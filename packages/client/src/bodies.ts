import protobuf from 'protobufjs/light.js';
import { argumentError, FieldError } from './arguments.js';
import { Opcode } from './codes.js';
import { ProtocolError } from './errors.js';
import { descriptor } from './proto.generated.js';

/** A message of proto/ as a plain object, with enum values by name. */
export type Message = Record<string, unknown>;

const root = protobuf.Root.fromJSON(descriptor).resolveAll() as protobuf.Root;

/** Text for a primitive. An object could turn into any text, or throw. */
export const nameOf = (value: unknown): string => (typeof value === 'object' ? '' : String(value));

const isUint32 = (value: unknown): boolean => typeof value === 'number' && value === value >>> 0;

const scalarValidators: Record<string, (value: unknown) => boolean> = {
  // Half a surrogate pair would not survive UTF-8, and so would name another key.
  string: (value) => typeof value === 'string' && value === Buffer.from(value).toString(),
  bytes: (value) => value instanceof Uint8Array,
  // Only usage flags are of this type, and the client makes those itself.
  bool: () => true,
  uint32: isUint32,
  uint64: (value) => /^\d+$/.test(nameOf(value)) && BigInt(value as bigint) < 2n ** 64n,
};

function isValidValue({ type, resolvedType }: protobuf.Field, value: unknown): boolean {
  if (resolvedType instanceof protobuf.Enum)
    return Object.hasOwn(resolvedType.values, nameOf(value)) || isUint32(value);
  return resolvedType ? value instanceof Object : scalarValidators[type]!(value);
}

/** protobufjs would coerce or drop what does not fit, and a signature over the wrong bytes looks like any other. */
function check(type: protobuf.Type, message: Message, path: readonly string[] = []): void {
  for (const name of Object.keys(type.oneofs ? message : type.fields)) {
    const field = type.fieldsArray.find((one) => one.name === name);
    if (!field) throw new FieldError(path, type);
    for (const value of field.repeated ? (message[name] as unknown[]) : [message[name]]) {
      if (!isValidValue(field, value))
        throw new FieldError([...path, name], field.resolvedType ?? field.type);
      if (field.resolvedType instanceof protobuf.Type)
        check(field.resolvedType, value as Message, [...path, name]);
    }
  }
}

/** The names of an enum's values or of a message's fields, in upper case. */
export function namesIn(typeName: string): string[] {
  const type = root.lookupTypeOrEnum(typeName);
  return Object.keys(type instanceof protobuf.Enum ? type.values : type.fields).map((name) =>
    name.toUpperCase(),
  );
}

export function encodeBody(opcode: Opcode, message: Message): Uint8Array {
  const type = root.lookupType(`${Opcode[opcode]}Request`);
  try {
    check(type, message);
  } catch (error) {
    throw argumentError(opcode, error as FieldError);
  }
  return type.encode(type.fromObject(message)).finish();
}

export function decodeBody(opcode: Opcode, body: Uint8Array): Message {
  const type = root.lookupType(`${Opcode[opcode]}Result`);
  try {
    const message = type.toObject(type.decode(body), { defaults: true, enums: String });
    check(type, message);
    return message;
  } catch (error) {
    throw new ProtocolError(`The reply to ${Opcode[opcode]} is malformed: ${(error as Error).message}.`);
  }
}
