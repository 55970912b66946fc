// Key attributes in every combination, and lists of each length and order.
import {
  type Body,
  type OperationName,
  operationNames,
  opcodeOf,
  type Value,
} from '@parsec-conformance/codec';
import { type Attributes, suits } from '../plan/algorithm-rules.js';
import { oldOpcodes } from '../plan/choices.js';
import { type Call, providers } from '../plan/model.js';
import { shapesOf, withValue } from '../plan/shapes.js';
import { numberedItems, numberedName, providerEntry, typicalCall } from '../plan/typical.js';
import { fitted } from '../plan/validity.js';
import { listLengths, similarNames } from './boundaries.js';
import type { Lazy } from './sweep-values.js';
import * as values from './values.js';

const { cycle } = values;
const keysInAList = 8;
const checkTypes = ['USE', 'GENERATE', 'IMPORT', 'DERIVE'];

/** Every combination of usage flags, with every algorithm; then every key type in every size. */
function allAttributes(): Lazy<Attributes>[] {
  const { policyAlgorithms: algorithms, flagCombinations, keyTypes } = values;
  const byFlags = Array.from(
    { length: Math.max(flagCombinations, algorithms.length) },
    (_, index) => () => values.attributesFor(cycle(algorithms, index), index, Math.floor(index / 3)),
  );
  const bySize = keyTypes.flatMap((type) =>
    [0, ...values.sizesOf(type)].map((bits) => () => {
      const algorithm = algorithms.slice(1).find((one) => suits(type, one)) ?? { none: {} };
      return values.attributesOf(type, bits, 0, algorithm);
    }),
  );
  return [...byFlags, ...bySize];
}

function sentAttributes(call: Call): Lazy<Call>[] {
  return allAttributes().map((attributes, index) => () => {
    const checked = 'check_type' in call.arguments ? { check_type: cycle(checkTypes, index) } : undefined;
    return fitted({ ...call, arguments: { ...call.arguments, ...checked, attributes: attributes() } });
  });
}

function orders<T>(items: readonly T[]): T[][] {
  return [
    [],
    ...items.flatMap((item) =>
      orders(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
    ),
  ];
}

function namedLists(call: Call, name: string): Lazy<Value[]>[] {
  const shape = values.fieldShape(shapesOf(call.operation).result, name);
  const items = (length: number): Value[] => (shape.kind === 'list' ? numberedItems(shape.item, length) : []);
  const named = (text: string): Value => (name === 'keys' ? { ...(items(1)[0] as Body), name: text } : text);
  return [
    ...listLengths.map((length) => () => items(length)),
    () => items(20).reverse(),
    ...similarNames.flatMap((names) => [() => names.map(named), () => names.toReversed().map(named)]),
  ];
}

function keyLists(call: Call): Lazy<Value[]>[] {
  const [key] = call.result['keys'] as [Body];
  const attributes = allAttributes();
  const chunks = Array.from({ length: Math.ceil(attributes.length / keysInAList) }, (_, index) =>
    attributes.slice(index * keysInAList, (index + 1) * keysInAList),
  );
  return [
    ...namedLists(call, 'keys'),
    ...chunks.map(
      (chunk) => () => chunk.map((one, at) => ({ ...key, name: numberedName(at), attributes: one() })),
    ),
    // One key that a client may refuse would excuse a whole list, so each type and size is also listed alone.
    ...attributes.slice(values.flagCombinations).map((one) => () => [{ ...key, attributes: one() }]),
    ...orders([1, 3, 5]).map((ids) => () => ids.map((provider_id) => ({ ...key, provider_id }))),
    () => providers.flatMap((provider_id) => ['b', 'a'].map((name) => ({ ...key, provider_id, name }))),
  ];
}

export const newerOpcodes = [
  ...operationNames.map(opcodeOf).filter((one) => !oldOpcodes.includes(one)),
  29,
  33,
  64,
  259,
  65_535,
];

function listsOf(call: Call): Lazy<Value[]>[] {
  const lazily = (lists: Value[][]): Lazy<Value[]>[] => lists.map((list) => () => list);
  switch (call.operation) {
    case 'ListKeys':
      return keyLists(call);
    case 'ListClients':
      return [...namedLists(call, 'clients'), () => ['b', 'a', 'a', 'b']];
    case 'ListProviders':
      return lazily(
        [...orders(providers), [6], [1, 255], [258, 1]].map((ids) => [...ids, 0].map(providerEntry)),
      );
    case 'ListAuthenticators': {
      const [typical] = call.result['authenticators'] as [Body];
      return lazily(
        [...orders([1, 2, 3, 4]), [5, 1], [1, 255], [259]].map((ids) =>
          ids.map((id) => ({ ...typical, id })),
        ),
      );
    }
    case 'ListOpcodes':
      return lazily([
        ...oldOpcodes.flatMap((opcode, index) => [[opcode], oldOpcodes.slice(0, index).reverse()]),
        ...newerOpcodes.map((opcode) => [2, opcode, 4]),
        oldOpcodes,
        [4, 2, 2, 4, 3],
      ]);
    default:
      return [];
  }
}

export function listSweeps(operation: OperationName): Lazy<Call>[] {
  const call = typicalCall(operation);
  if ('attributes' in call.arguments) return sentAttributes(call);
  return listsOf(call).map(
    (list) => () => withValue(call, ['result', Object.keys(call.result)[0] as string], list()),
  );
}
