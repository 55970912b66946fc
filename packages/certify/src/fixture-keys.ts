import { ValueGenerators, keySchema, readOneDocument, type WrittenKey } from '@parsec-conformance/cases';
import { shippedPath } from '@parsec-conformance/support';
import { z } from 'zod';

export type FixtureKeys = ReadonlyMap<string, WrittenKey>;

/** The keys that cases may name, with their bytes generated. */
export function loadFixtureKeys(): FixtureKeys {
  const { value } = readOneDocument(shippedPath('fixtures', 'keys.yaml'), z.record(z.string(), keySchema));
  return new Map(Object.entries(new ValueGenerators().expand(value) as typeof value));
}
