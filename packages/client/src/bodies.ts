import protobuf from 'protobufjs/light.js';
import { Opcode } from './codes.js';
import { ArgumentError, ProtocolError } from './errors.js';
import { descriptor } from './proto.generated.js';

/** A message of proto/ as a plain object, with enum values by name. */
export type Message = Record<string, unknown>;

const root = protobuf.Root.fromJSON(descriptor).resolveAll() as protobuf.Root;

const isUint32 = (value: unknown): boolean => value === Number(value) >>> 0;

const scalarValidators: Record<string, (value: unknown) => boolean> = {
  // Half a surrogate pair would not survive UTF-8, and so would name another key.
  string: (value) => value === Buffer.from(String(value)).toString(),
  bytes: (value) => value instanceof Uint8Array,
  // Only usage flags are of this type, and the client makes those itself.
  bool: () => true,
  uint32: isUint32,
  uint64: (value) => BigInt.asUintN(64, BigInt(value as bigint)) === BigInt(value as bigint),
};

function isValidValue({ type, resolvedType }: protobuf.Field, value: unknown): boolean {
  if (resolvedType instanceof protobuf.Enum)
    return Object.hasOwn(resolvedType.values, value as string) || isUint32(value);
  return resolvedType ? value instanceof Object : scalarValidators[type]!(value);
}

/** protobufjs would coerce or drop what does not fit, and a signature over the wrong bytes looks like any other. */
function check(type: protobuf.Type, message: Message): void {
  for (const name of Object.keys(type.oneofs ? message : type.fields)) {
    const field = type.fields[name];
    if (!field) throw new TypeError(`${name.toUpperCase()} is not one of ${type.name}`);
    for (const value of field.repeated ? (message[name] as unknown[]) : [message[name]]) {
      if (!isValidValue(field, value))
        throw new TypeError(`${name} is missing or is not a valid ${field.type}`);
      if (field.resolvedType instanceof protobuf.Type) check(field.resolvedType, value as Message);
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
    return type.encode(type.fromObject(message)).finish();
  } catch (error) {
    throw new ArgumentError(`Cannot send ${Opcode[opcode]}: ${(error as Error).message}.`);
  }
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
