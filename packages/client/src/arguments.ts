// Checks of what a JavaScript caller passes, and errors that name it as the API does.
import protobuf from 'protobufjs/light.js';
import { Opcode } from './codes.js';
import { ArgumentError } from './errors.js';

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

export function checkObject<T>(value: T, name: string): T {
  if (typeof value === 'object' && value !== null) return value;
  throw new ArgumentError(`${name} must be an object.`);
}

export function checkUsage(usage: unknown, flags: readonly string[]): void {
  if (Array.isArray(usage) && usage.every((flag) => flags.includes(flag as string))) return;
  throw new ArgumentError(`attributes.usage must be an array of any of ${flags.join(', ')}.`);
}

export function checkToken(token: unknown): string | Uint8Array {
  if (typeof token === 'string' || token instanceof Uint8Array) return token;
  throw new ArgumentError('The function in options.token must return a string.');
}

const isText = (value: unknown): boolean => typeof value === 'string';
const isCount = (value: unknown): boolean => typeof value === 'number' && value >= 0;

const optionRules: Record<string, [isValid: (value: unknown) => boolean, expected: string]> = {
  signal: [(value) => 'throwIfAborted' in Object(value), 'an AbortSignal'],
  provider: [(value) => isCount(value) && value === (Number(value) & 0xff), 'a number from 0 to 255'],
  endpoint: [(value) => isText(value) || value instanceof URL, 'a string'],
  authenticator: [
    (value) => ['none', 'direct', 'unixPeer', 'jwtSvid'].includes(value as string),
    'none, direct, unixPeer or jwtSvid',
  ],
  application: [isText, 'a string'],
  token: [(value) => isText(value) || typeof value === 'function', 'a string or a function'],
  timeoutMs: [isCount, 'a number, 0 or more'],
  maxResponseBytes: [isCount, 'a number, 0 or more'],
};

/** Checks the options of `connect` or of a call. */
export function checkOptions<Options extends object>(options: Options | undefined): Partial<Options> {
  const given = checkObject(options ?? {}, 'options') as Record<string, unknown>;
  for (const [name, [isValid, expected]] of Object.entries(optionRules)) {
    const value = given[name];
    const isAbsent = value === undefined || (name === 'signal' && value === null);
    if (!isAbsent && !isValid(value)) throw new ArgumentError(`options.${name} must be ${expected}.`);
  }
  return given as Partial<Options>;
}
