// The JSON Schemas under schemas/, made from the zod schemas that the product checks its input with.
import { caseJsonSchema, mockSuiteSchema, specSchema, suiteSchema } from '@parsec-conformance/cases';
import { loadResultsSchema } from '@parsec-conformance/results';
import { adapterProtocolSchema, knownFailuresSchema } from '@parsec-conformance/runner';
import { z } from 'zod';

/** @param {z.ZodType} schema @returns {object} */
function asInput(schema) {
  return z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });
}

/** @returns {Promise<Record<string, string>>} The content of each file, by its path. */
export async function schemaFiles() {
  const schemas = {
    case: caseJsonSchema(),
    suite: asInput(suiteSchema),
    'known-failures': asInput(knownFailuresSchema),
    'adapter-protocol': asInput(adapterProtocolSchema),
    'mock-spec': asInput(specSchema),
    'mock-suite': asInput(mockSuiteSchema),
    results: asInput(await loadResultsSchema()),
  };
  return Object.fromEntries(
    Object.entries(schemas).map(([name, schema]) => [
      `schemas/${name}.schema.json`,
      `${JSON.stringify(schema, undefined, 2)}\n`,
    ]),
  );
}
