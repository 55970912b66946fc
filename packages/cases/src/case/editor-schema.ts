import { z } from 'zod';
import { isMapping, type Mapping } from './mapping.js';
import { caseSchema } from './schema.js';

const placeholder = { type: 'string', pattern: '\\$' };
const columnKeys = { '^\\$': true };

/** The same schema, where any value or key may also be filled in from a table. */
function allowingColumns(schema: unknown): unknown {
  if (!isMapping(schema)) return schema;
  const { properties, items, anyOf, oneOf, propertyNames, additionalProperties, required, ...rest } = schema;
  const choices = anyOf ?? oneOf;
  const own = {
    ...rest,
    properties: isMapping(properties) ? mapValues(properties, allowingColumns) : undefined,
    patternProperties: schema['type'] === 'object' ? columnKeys : undefined,
    propertyNames: allowingColumns(propertyNames),
    additionalProperties: allowingColumns(additionalProperties),
    required,
    items: allowingColumns(items),
    anyOf: Array.isArray(choices) ? choices.map(allowingColumns) : undefined,
  };
  return { anyOf: [own, { $ref: '#/definitions/column' }] };
}

function mapValues(mapping: Mapping, change: (value: unknown) => unknown): Mapping {
  return Object.fromEntries(Object.entries(mapping).map(([key, value]) => [key, change(value)]));
}

/** A JSON Schema for case files as they are written, tables included. */
export function caseJsonSchema(): object {
  const { $schema, ...plain } = z.toJSONSchema(caseSchema, { io: 'input', target: 'draft-7' });
  const rows = { type: 'array', minItems: 1, items: { type: 'object' } };
  const table = {
    description: 'Rows, or lists of rows to combine.',
    anyOf: [rows, { type: 'array', items: rows }],
  };
  return {
    $schema,
    title: 'A parsec-conformance case',
    definitions: { column: placeholder },
    if: { type: 'object', required: ['table'] },
    then: {
      ...plain,
      patternProperties: columnKeys,
      properties: { ...mapValues(plain.properties ?? {}, allowingColumns), table },
    },
    else: plain,
  };
}
