// Errors that name a protocol field as the API's argument.
import protobuf from 'protobufjs/light.js';
import { Opcode } from '../codes.js';
import { ArgumentError } from '../errors.js';

/** A field of a protocol message that is missing or invalid. */
export class FieldError extends TypeError {
  constructor(
    readonly path: readonly string[],
    /** The name of a scalar type, or the type whose values or choices are allowed. */
    readonly expected: string | protobuf.Type | protobuf.Enum,
  ) {
    super(
      `${path.join('.')} is missing or is not a valid ${typeof expected === 'string' ? expected : expected.name}`,
    );
  }
}

const scalarDescriptions: Record<string, string> = {
  string: 'a string of valid Unicode',
  bytes: 'a Buffer or Uint8Array',
  uint32: 'a whole number from 0 to 4294967295',
  uint64: 'a whole number from 0 to 2 ** 64 - 1',
};

/** The API's names for the fields that are not simply in camel case there. */
const argumentNames: Record<string, string> = {
  private_key_name: 'keyName',
  attested_key_name: 'keyName',
  attesting_key_name: 'options.attestingKeyName',
  client: 'application',
  provider_id: 'options.provider',
  check_type: 'check',
  nonce: 'options.nonce',
  salt: 'options.salt',
  additional_data: 'options.additionalData',
  credential_blob: 'challenge.credentialBlob',
  secret: 'challenge.secret',
  key_type: 'attributes.type',
  key_bits: 'attributes.bits',
  curve_family: 'attributes.family',
  group_family: 'attributes.family',
};

const algorithmFields: Record<string, string> = {
  specific: 'hash',
  hash_alg: 'hash',
  mac_length: 'macLength',
  tag_length: 'tagLength',
};

function camelCase(name: string): string {
  return name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}

function argumentName({ path, expected }: FieldError): string {
  const field = path.at(-1) ?? '';
  if (path[0] !== 'alg' && !path.includes('key_algorithm')) return argumentNames[field] ?? camelCase(field);
  if (path.length === 1 && expected instanceof protobuf.Enum && expected.name === 'Hash') return 'algorithm';
  const owner = path[0] === 'alg' ? 'algorithm' : 'attributes.algorithm';
  return `${owner}${path.includes('kdf_alg') ? '.derivation' : ''}.${algorithmFields[field] ?? 'name'}`;
}

function describeExpected({ expected }: FieldError): string {
  if (typeof expected === 'string') return scalarDescriptions[expected] ?? expected;
  if (expected.name === 'Algorithm') return 'the name of an algorithm, such as ECDSA, GCM or NONE';
  const names = Object.keys(expected instanceof protobuf.Enum ? expected.values : expected.fields);
  return `one of ${names
    .filter((name) => !name.endsWith('_NONE'))
    .join(', ')
    .toUpperCase()}`;
}

export function argumentError(opcode: Opcode, error: FieldError): ArgumentError {
  const method = Opcode[opcode].replace(/^(?:Psa)?(.)/, (_, letter: string) => letter.toLowerCase());
  return new ArgumentError(`${method}: ${argumentName(error)} must be ${describeExpected(error)}.`);
}
