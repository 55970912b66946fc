// Building blocks that the sweeps and the random cases share.
import type { Body, ValueShape, Value } from '@parsec-conformance/codec';
import { type Attributes, keySizesOf, suits } from '../plan/algorithm-rules.js';
import { byteCount, filler, fillerBetween } from '../plan/filler.js';
import type { Call, Side } from '../plan/model.js';
import {
  bodyField,
  type Field,
  fieldsIn,
  meaningful,
  memoized,
  shapesOf,
  withValue,
} from '../plan/shapes.js';
import { typicalRefusal } from '../plan/typical.js';

/** The numbers that are part of an algorithm. */
const parameters: Record<string, number[] | undefined> = {
  tag_length: Array.from({ length: 18 }, (_, index) => index),
  mac_length: [0, 4, 8, 10, 12, 16, 20, 32],
};

function combinations(shape: ValueShape, name: string): Value[] {
  if (shape.kind === 'enum') return meaningful(shape.values);
  if (!('fields' in shape)) return parameters[name] ?? [];
  const fields = Object.entries(shape.fields).map(([key, one]) =>
    combinations(one, key).map((value) => ({ [key]: value })),
  );
  if (shape.kind === 'choice') return fields.flat();
  return fields.reduce(
    (bodies, values) => bodies.flatMap((body) => values.map((value) => ({ ...body, ...value }))),
    [{}],
  );
}

/** Every value of an enum, an algorithm or a key type. */
export const allValuesOf = memoized((shape: ValueShape) => combinations(shape, ''));

export function fieldShape(shape: ValueShape, ...names: string[]): ValueShape {
  return names.reduce(
    (outer, name) => (outer as { fields: Record<string, ValueShape> }).fields[name] as ValueShape,
    shape,
  );
}

export function cycle<T>(items: readonly T[], index: number): T {
  return items[index % items.length] as T;
}

const attributesShape = fieldShape(shapesOf('PsaGenerateKey').arguments, 'attributes');
const flagsShape = fieldShape(attributesShape, 'key_policy', 'key_usage_flags');
const flagNames = 'fields' in flagsShape ? Object.keys(flagsShape.fields) : [];
export const keyTypes = allValuesOf(fieldShape(attributesShape, 'key_type')) as Body[];
export const policyAlgorithms = allValuesOf(
  fieldShape(attributesShape, 'key_policy', 'key_algorithm'),
) as Body[];
export const flagCombinations = 2 ** flagNames.length;

const typesThatSuit = memoized((algorithm: Body) => keyTypes.filter((type) => suits(type, algorithm)));

export function sizesOf(keyType: Body): number[] {
  return keySizesOf(keyType) ?? [8, 128, 256, 1024, 4096, 65_528];
}

/** `flags` has a bit for each usage flag. */
export function attributesOf(
  key_type: Body,
  key_bits: number,
  flags: number,
  key_algorithm: Body,
): Attributes {
  const key_usage_flags = Object.fromEntries(
    flagNames.map((flag, bit) => [flag, Boolean((flags >> bit) & 1)]),
  );
  return { key_type, key_bits, key_policy: { key_usage_flags, key_algorithm } };
}

/** A key for the algorithm. `variant` chooses among the types and sizes that suit it. */
export function attributesFor(algorithm: Body, flags: number, variant: number): Attributes {
  const suitable = typesThatSuit(algorithm);
  const types = suitable.length > 0 ? suitable : keyTypes;
  const type = cycle(types, variant);
  return attributesOf(type, cycle(sizesOf(type), Math.floor(variant / types.length)), flags, algorithm);
}

export function fieldsOfKind(call: Call, side: Side, ...kinds: ValueShape['kind'][]): Field[] {
  return fieldsIn(bodyField(call, side)).filter(({ shape }) => kinds.includes(shape.kind));
}

/** Values near that of a field, which a cache with too short a key would take for the same. */
export function neighboursOf({ name, shape, value }: Field): Value[] {
  switch (shape.kind) {
    case 'bytes': {
      const length = byteCount(value as string) || 1;
      const flip = (hex: string): string => (hex === 'a5' ? '5a' : 'a5');
      const [first, last] = [(value as string).slice(0, 2), (value as string).slice(-2)];
      const head = fillerBetween(name, length, { head: flip(first), tail: '' });
      return [(value as string).slice(0, -2) + flip(last), head, '', filler(name, length + 16)];
    }
    case 'string':
      return name === 'uuid' ? [] : [`${value as string}2`, (value as string).toUpperCase(), ''];
    case 'bool':
      return [!value];
    case 'uint32':
      return [name === 'key_bits' ? 256 : (value as number) ^ 2];
    case 'uint64':
      return [String(BigInt(value as string) ^ 1n)];
    case 'enum':
      return meaningful(shape.values)
        .filter((other) => other !== value)
        .slice(-2);
    default:
      return [];
  }
}

/** The same call with another answer: another result if it has one, and otherwise a refusal. */
export function answeredDifferently(call: Call): Call {
  const field = fieldsOfKind(call, 'result', 'bytes', 'string', 'uint32').find(({ name }) => name !== 'uuid');
  return field ? withValue(call, field.path, neighboursOf(field)[0]) : { ...call, status: typicalRefusal };
}
