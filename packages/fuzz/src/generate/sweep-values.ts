// Single calls that take each field through its boundaries.
import { encodeBody, headerBytes, type OperationName, statuses, type Value } from '@parsec-conformance/codec';
import { type Ends, filler, fillerBetween } from '../plan/filler.js';
import { allows, argumentLengths, maxPayloadBytes } from '../plan/lengths.js';
import { type Call, sides } from '../plan/model.js';
import { type Field, withValue } from '../plan/shapes.js';
import { interruptibleBytes } from '../plan/to-case.js';
import { typicalCall } from '../plan/typical.js';
import { fitted } from '../plan/validity.js';
import * as boundaries from './boundaries.js';
import { allValuesOf, attributesOf, cycle, fieldsOfKind, keyTypes } from './values.js';

/** Made only when it is its turn, so that a sweep takes little memory. */
export type Lazy<T> = () => T;

const { byteEnds, byteLengths, bufferSizes } = boundaries;
const hexByte = (byte: number): string => (byte & 0xff).toString(16).padStart(2, '0');

/** The call to vary. A key of raw data can have any length. */
function baseCall(operation: OperationName): Call {
  const call = typicalCall(operation);
  if (operation !== 'PsaImportKey') return call;
  const rawData = attributesOf(keyTypes[0]!, 0, 0, { none: {} });
  return withValue(call, ['arguments', 'attributes'], rawData);
}

const bytesFields = (call: Call): Field[] => sides.flatMap((side) => fieldsOfKind(call, side, 'bytes'));

function withAllBytes(call: Call, bytesOf: (name: string) => string): Call {
  return fitted(
    bytesFields(call).reduce((made, { path, name }) => withValue(made, path, bytesOf(name)), call),
  );
}

function withLength(call: Call, { path, name }: Field, length: number): Call {
  const asked = name === 'random_bytes' ? withValue(call, ['arguments', 'size'], String(length)) : call;
  return fitted(withValue(asked, path, filler(name, length)), path);
}

/** The call whose field is as long as it takes for its body to have `size` bytes, or as near as can be. */
function withBodySize(call: Call, field: Field, size: number): Call {
  const [side, direction] =
    field.path[0] === 'result' ? (['result', 'response'] as const) : (['arguments', 'request'] as const);
  const excess = encodeBody(call.operation, direction, withLength(call, field, size)[side]).length - size;
  const guess = withLength(call, field, Math.max(0, size - excess));
  const missing = size - encodeBody(call.operation, direction, guess[side]).length;
  return missing > 0 ? withLength(call, field, size - excess + missing) : guess;
}

const isBulk = (call: Call, argument: string): boolean => allows(argumentLengths(call)[argument], 8000);

function* lengthSweep(call: Call): Generator<Lazy<Call>> {
  for (const field of bytesFields(call)) {
    const isOpenEnded = field.path[0] === 'result' || isBulk(call, field.name);
    // No service takes a hash or a nonce of many kilobytes.
    const lengths = byteLengths.filter((length) => isOpenEnded || length <= 1025);
    for (const length of lengths) yield () => withLength(call, field, length);
    if (!isOpenEnded) continue;
    yield () => withLength(call, field, boundaries.pastSocketBuffer);
    for (const size of bufferSizes) yield () => withBodySize(call, field, size);
    for (const size of [1024, 4096, 8192]) yield () => withBodySize(call, field, size - headerBytes);
    if (field.name === 'random_bytes' || field.name === 'input')
      yield () => withLength(call, field, maxPayloadBytes);
  }
}

/** One call for each kind of algorithm, since that decides which lengths are real. */
function callsByAlgorithm(call: Call): Call[] {
  const [alg] = fieldsOfKind(call, 'arguments', 'choice', 'enum').filter(({ name }) => name === 'alg');
  if (!alg || call.operation.startsWith('PsaHash')) return [call];
  const kinds = allValuesOf(alg.shape).filter(
    (value) => !/"(hash_alg":"(?!SHA_256)|tag_length|mac_length)/.test(JSON.stringify(value)),
  );
  return [call, ...kinds.map((value) => withValue(call, alg.path, value))];
}

function withEnds(call: Call, length: number, ends: Ends): Call {
  const asked = 'size' in call.arguments ? withValue(call, ['arguments', 'size'], String(length)) : call;
  return withAllBytes(asked, (name) => fillerBetween(name, length, ends));
}

function* contentSweep(call: Call): Generator<Lazy<Call>> {
  if (bytesFields(call).length === 0) return;
  for (const ends of byteEnds) yield () => withEnds(call, 32, ends);
  for (const byte of boundaries.repeatedBytes) yield () => withAllBytes(call, () => byte.repeat(32));
  // A length that is not valid is fitted to a real one, and eight in a row reach each of those.
  for (const variant of callsByAlgorithm(call)) {
    for (let length = 16; length < 24; length += 1)
      yield () => withEnds(variant, length, { head: '00', tail: '00' });
  }
}

export const sweptNames: string[] = [
  ...boundaries.awkwardNames,
  // One name can hold a part in all three places.
  ...boundaries.nameParts.map((part) => `${part}a${part}b${part}`),
  ...boundaries.nameLengths.map((length) => 'n'.repeat(length)),
  ...[16, 32, 64, 128].map((length) => `n${'é'.repeat(length)}`),
];

/** Every first and last byte, and every name. They share calls, since shrinking tells them apart. */
export function* byteAndNameSweep(operation: OperationName): Generator<Lazy<Call>> {
  const call = baseCall(operation);
  const names = sides
    .flatMap((side) => fieldsOfKind(call, side, 'string'))
    .filter(({ name }) => name !== 'uuid');
  const variants = callsByAlgorithm(call);
  const count = Math.max(bytesFields(call).length > 0 ? 256 : 0, names.length > 0 ? sweptNames.length : 0);
  for (let index = 0; index < count; index += 1) {
    yield () => {
      const filled = withEnds(cycle(variants, index), 16, {
        head: hexByte(index),
        tail: hexByte(index + 128),
      });
      if (index >= sweptNames.length) return filled;
      return names.reduce(
        (made, { path }, at) => withValue(made, path, cycle(sweptNames, index + at)),
        filled,
      );
    };
  }
}

/** A request that is still being written when the service hangs up, in silence or with its refusal. */
export function hangUpSweep(operation: OperationName): Lazy<Call>[] {
  const call = baseCall(operation);
  const field = fieldsOfKind(call, 'arguments', 'bytes').findLast(({ name }) => isBulk(call, name));
  if (!field) return [];
  const large = (): Call => ({ ...withLength(call, field, interruptibleBytes), result: call.result });
  const silent = (): Call => ({ ...large(), wire: { hang_up_at: 65_536 } });
  const refused = (): Call => ({
    ...large(),
    status: statuses.BodySizeExceedsLimit,
    wire: { hang_up_at: headerBytes, as_ping: true },
  });
  // These are slow, and clients write every request with the same code. One that returns nothing could pass for done.
  return Object.keys(call.result).length === 0 ? [silent, refused] : [refused];
}

function numbersFor({ name, shape }: Field): Value[] {
  if (shape.kind === 'uint64') return [...boundaries.numbers32.map(String), ...boundaries.numbers64];
  // The sweeps of lists have these.
  if (['opcodes', 'id'].includes(name)) return [];
  return name === 'provider_id' ? [0, 1, 2, 3, 4, 5] : boundaries.numbers32;
}

function* numberSweep(call: Call): Generator<Lazy<Call>> {
  for (const field of sides.flatMap((side) => fieldsOfKind(call, side, 'uint32', 'uint64'))) {
    for (const value of numbersFor(field)) {
      const status = field.name === 'size' && Number(value) > 70_000 ? 10 : 0;
      yield () =>
        status === 0
          ? fitted(withValue(call, field.path, value))
          : { ...withValue(call, field.path, value), status };
    }
  }
}

function* algorithmSweep(call: Call): Generator<Lazy<Call>> {
  for (const { path, shape } of fieldsOfKind(call, 'arguments', 'choice', 'enum')) {
    if (path.length > 2 || path[1] === 'parameters') continue;
    for (const value of allValuesOf(shape)) yield () => fitted(withValue(call, path, value));
  }
}

export function valueSweeps(operation: OperationName): Lazy<Call>[] {
  const call = baseCall(operation);
  return [lengthSweep, contentSweep, numberSweep, algorithmSweep].flatMap((sweep) => [...sweep(call)]);
}
