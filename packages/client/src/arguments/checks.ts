// Checks of what a JavaScript caller passes.
import protobuf from 'protobufjs/light.js';
import { ArgumentError } from '../errors.js';

/** A name or a number as text. Anything else could turn into any text, or throw. */
export const nameOf = (value: unknown): string =>
  ['string', 'number', 'bigint'].includes(typeof value) ? `${value as string}` : '';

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

export function isValidValue({ type, resolvedType }: protobuf.Field, value: unknown): boolean {
  if (resolvedType instanceof protobuf.Enum)
    return Object.hasOwn(resolvedType.values, nameOf(value)) || isUint32(value);
  return resolvedType ? value instanceof Object : scalarValidators[type]!(value);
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
