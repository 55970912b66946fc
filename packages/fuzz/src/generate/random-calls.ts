// fast-check arbitraries for the calls of each operation, derived from their types in proto/.
import fc from 'fast-check';
import { type Body, type OperationName, type ValueShape, toHex, type Value } from '@parsec-conformance/codec';
import { oldOpcodes } from '../plan/choices.js';
import { fillerBetween } from '../plan/filler.js';
import { type Call, providers, type Wire } from '../plan/model.js';
import { memoized, shapesOf } from '../plan/shapes.js';
import { providerEntry } from '../plan/typical.js';
import { fitted } from '../plan/validity.js';
import * as boundaries from './boundaries.js';
import { newerOpcodes } from './sweep-lists.js';
import { sweptNames } from './sweep-values.js';
import * as values from './values.js';

/** One of several arbitraries, each with its weight. */
export function weighted<T>(...choices: [weight: number, arbitrary: fc.Arbitrary<T>][]): fc.Arbitrary<T> {
  return fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

const oneOf = <T>(items: readonly T[]): fc.Arbitrary<T> =>
  fc.nat(items.length - 1).map((at) => items[at] as T);
const record = <T>(fields: { [K in keyof T]: fc.Arbitrary<T[K]> }): fc.Arbitrary<T> =>
  fc.record(fields, { noNullPrototype: true });
const hex = (maxLength: number): fc.Arbitrary<string> => fc.uint8Array({ maxLength, size: 'max' }).map(toHex);

// Long values cost time, and the sweeps have taken each field through them.
const anyLength = weighted(
  [400, fc.nat(80)],
  [200, fc.nat(600)],
  [60, fc.nat(5000)],
  [100, oneOf(boundaries.byteLengths.filter((length) => length <= 8193))],
  [8, fc.nat(70_000)],
);
const anyEnds = weighted([2, oneOf(boundaries.byteEnds)], [3, record({ head: hex(2), tail: hex(2) })]);

function bytesOf(name: string): fc.Arbitrary<string> {
  return weighted(
    [20, fc.tuple(anyLength, anyEnds).map(([length, ends]) => fillerBetween(name, length, ends))],
    [3, hex(16)],
    [1, fc.tuple(oneOf(boundaries.repeatedBytes), anyLength).map(([byte, length]) => byte.repeat(length))],
  );
}

export const anyName = weighted(
  [3, oneOf(['key', 'other'])],
  [2, oneOf(sweptNames.filter((name) => name.length < 2000))],
  [
    3,
    fc
      .array(oneOf([...boundaries.nameParts, ...'abcxyz', 'key']), { minLength: 1, maxLength: 6 })
      .map((parts) => parts.join('')),
  ],
  [1, fc.string({ unit: 'binary', minLength: 1, maxLength: 6 })],
  [1, fc.integer({ min: 1, max: 300 }).map((length) => 'n'.repeat(length))],
);

const anyNumber = weighted([6, fc.nat(255)], [1, oneOf(boundaries.numbers32)], [1, fc.nat(2 ** 32 - 1)]);
const anyFlags = fc.nat(values.flagCombinations - 1);
const anyAlgorithm = oneOf(values.policyAlgorithms);
// There are many more signatures and MACs than there are ciphers, so the kind is chosen first.
const evenAlgorithm = fc.oneof(
  ...[...new Set(values.policyAlgorithms.flatMap(Object.keys))].map((kind) =>
    oneOf(values.policyAlgorithms.filter((algorithm) => kind in algorithm)),
  ),
);
const anyAttributes = weighted(
  [12, fc.tuple(evenAlgorithm, anyFlags, fc.nat(9999)).map((parts) => values.attributesFor(...parts))],
  [
    1,
    fc
      .tuple(oneOf(values.keyTypes), anyNumber, anyFlags, anyAlgorithm)
      .map((parts) => values.attributesOf(...parts)),
  ],
);

/** Now and then with an item that a client may not know. */
function idsOf(known: readonly number[], newer: number[]): fc.Arbitrary<number[]> {
  const extra = weighted<number[]>([15, fc.constant([])], [1, oneOf(newer).map((id) => [id])]);
  return fc
    .tuple(fc.shuffledSubarray([...known]), extra, fc.nat(5))
    .map(([ids, more, at]) => ids.toSpliced(at, 0, ...more));
}

function listOf(item: ValueShape, name: string): fc.Arbitrary<Value> {
  if (name === 'opcodes') return idsOf(oldOpcodes, newerOpcodes);
  const anyItem = valueOf(item, name);
  if (name === 'keys' || name === 'clients') {
    const selector = (one: Value): string =>
      JSON.stringify(name === 'keys' ? [(one as Body)['provider_id'], (one as Body)['name']] : one);
    return weighted(
      [20, fc.uniqueArray(anyItem, { selector, maxLength: 4 })],
      [1, fc.uniqueArray(anyItem, { selector, maxLength: 40, size: 'max' })],
    );
  }
  const ids =
    name === 'providers'
      ? idsOf(providers, [6, 200]).map((found) => [...found, 0])
      : idsOf([1, 2, 3, 4], [5, 200]);
  const identity = (id: number): Body =>
    name === 'providers' ? { uuid: providerEntry(id)['uuid'] as string, id } : { id };
  return ids.chain((found) =>
    fc.tuple(...found.map((id) => anyItem.map((one) => ({ ...(one as Body), ...identity(id) })))),
  );
}

function valueOf(shape: ValueShape, name: string): fc.Arbitrary<Value> {
  switch (shape.kind) {
    case 'bytes':
      return bytesOf(name);
    case 'string':
      return anyName;
    case 'bool':
      return fc.boolean();
    case 'uint32':
      return name === 'provider_id' ? oneOf(providers) : anyNumber;
    case 'uint64':
      return anyLength.map(String);
    case 'list':
      return listOf(shape.item, name);
    case 'enum':
      return oneOf(values.allValuesOf(shape));
    case 'choice':
      if (name === 'alg')
        return fc.oneof(
          ...Object.keys(shape.fields).map((kind) =>
            oneOf(values.allValuesOf(shape).filter((one) => kind in (one as Body))),
          ),
        );
      return fc.oneof(
        ...Object.entries(shape.fields).map(([key, one]) => record({ [key]: valueOf(one, key) })),
      );
    case 'message':
      if (shape.name === 'KeyAttributes') return anyAttributes;
      return record(
        Object.fromEntries(Object.entries(shape.fields).map(([key, one]) => [key, valueOf(one, key)])),
      );
  }
}

const anyStatus = weighted(
  [150, fc.constant(0)],
  [48, oneOf(boundaries.refusals)],
  [2, fc.integer({ min: 1, max: 0xffff })],
);
const anyOffset = weighted([3, fc.integer({ min: 1, max: 48 })], [1, fc.integer({ min: 1, max: 600 })]);
const anyWire = weighted<Wire | undefined>(
  [100, fc.constant(undefined)],
  [4, record({ split_at: fc.uniqueArray(anyOffset, { minLength: 1, maxLength: 3 }) })],
  [3, record({ cut_at: fc.oneof(anyOffset, fc.integer({ min: -20, max: 0 })) })],
  [2, record({ unknown_fields: oneOf(boundaries.unknownFields) })],
  [1, fc.constant({ garbled: true })],
);

/** Most calls are valid, since a client may refuse the others unsent. */
export const callsOf = memoized((operation: OperationName): fc.Arbitrary<Call> => {
  const shapes = shapesOf(operation);
  const bodies = [shapes.arguments, shapes.result].map((shape) => valueOf(shape, '') as fc.Arbitrary<Body>);
  return fc
    .tuple(bodies[0]!, bodies[1]!, anyStatus, anyWire, fc.nat(7))
    .map(([given, result, status, wire, odds]) => {
      const call = { operation, arguments: given, status, result, wire };
      return odds === 0 ? call : fitted(call);
    });
});
