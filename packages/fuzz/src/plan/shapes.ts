// Walks the values of a call along their types in proto/.
import {
  type Body,
  bodyShape,
  type OperationName,
  type ValueShape,
  type Value,
} from '@parsec-conformance/codec';
import type { Call, Side } from './model.js';

export type Path = readonly (string | number)[];

/** A value within a body. The items of a list have the list's name. */
export interface Field {
  path: Path;
  name: string;
  shape: ValueShape;
  value: Value;
}

/** Remembers what `make` gave for each key. */
export function memoized<Key, Made>(make: (key: Key) => Made): (key: Key) => Made {
  const made = new Map<Key, Made>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Made;
  };
}

export const shapesOf = memoized((operation: OperationName): Record<Side, ValueShape> => ({
  arguments: bodyShape(operation, 'request'),
  result: bodyShape(operation, 'response'),
}));

export function childrenOf({ path, name, shape, value }: Field): Field[] {
  if (shape.kind === 'list')
    return (value as Value[]).map((item, at) => ({
      path: [...path, at],
      name,
      shape: shape.item,
      value: item,
    }));
  if (!('fields' in shape)) return [];
  return Object.entries(value as Body).map(([key, item]) => ({
    path: [...path, key],
    name: key,
    shape: shape.fields[key] as ValueShape,
    value: item,
  }));
}

/** The arguments or the result of a call. Paths start at the call. */
export function bodyField(call: Call, side: Side): Field {
  return { path: [side], name: side, shape: shapesOf(call.operation)[side], value: call[side] };
}

/** Every field inside this one, each before its own children. */
export function fieldsIn(field: Field, found: Field[] = []): Field[] {
  for (const child of childrenOf(field)) {
    found.push(child);
    fieldsIn(child, found);
  }
  return found;
}

/** A copy of `root` with another value at `path`. */
export function withValue<Root>(root: Root, [key, ...rest]: Path, value: unknown): Root {
  if (key === undefined) return value as Root;
  const inner = withValue((root as Record<string, unknown>)[key], rest, value);
  return Array.isArray(root) ? (root.with(key as number, inner) as Root) : { ...root, [key]: inner };
}

export function valueAt(root: unknown, path: Path): Value | undefined {
  return path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], root) as Value;
}

/** The name and the value of the one field that a choice has. */
export function chosen(choice: Value | undefined): [string, Value] {
  return Object.entries(choice as Body)[0] as [string, Value];
}

/** The values of an enum that mean something. Most enums start with one that says "not set". */
export function meaningful(values: readonly string[]): string[] {
  return values.filter((value) => !value.endsWith('_NONE'));
}

/** Whether nothing in a value is missing, unset or unknown to proto/. */
export function isComplete(field: Field): boolean {
  const { shape, value } = field;
  if (shape.kind === 'enum') return meaningful(shape.values).includes(value as string);
  const children = childrenOf(field);
  if (shape.kind === 'choice' && children.length !== 1) return false;
  if (shape.kind === 'message' && children.length !== Object.keys(shape.fields).length) return false;
  return children.every(isComplete);
}
