import protobuf from 'protobufjs/light.js';
import { isValidValue } from './arguments/checks.js';
import { argumentError, FieldError } from './arguments/field-errors.js';
import { Opcode } from './codes.js';
import { ProtocolError } from './errors.js';
import { descriptor } from './proto.generated.js';

/** A message of proto/ as a plain object, with enum values by name. */
export type Message = Record<string, unknown>;

const root = protobuf.Root.fromJSON(descriptor).resolveAll() as protobuf.Root;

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
