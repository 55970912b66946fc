import { z } from 'zod';
import { formatVersion } from '../format-version.js';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt, readOneDocument, validate } from '../yaml/validate.js';
import { nameSchema } from './spec-schema.js';

const names = z.array(nameSchema).min(1, 'expected at least one name');

export const mockSuiteSchema = z.strictObject({
  formatVersion,
  testsuite: z.strictObject({
    description: z.string().nullish(),
    mode: z.enum(['hashbag', 'sequential', 'remote_control']),
    match: z.enum(['bytes', 'meaning']).optional(),
    default_response: nameSchema.nullish().describe('The test whose response answers what does not match.'),
    tests: names.optional(),
    groups: z
      .array(z.strictObject({ name: nameSchema, description: z.string().optional(), tests: names }))
      .min(1, 'expected at least one group')
      .optional(),
    control_socket: z
      .union([z.string().min(1), z.int()], 'expected a path, a port or host:port')
      .optional()
      .describe('Where the control API listens: a path relative to this file, a port, or host:port.'),
  }),
});

/** What a suite file holds under `testsuite`. */
export type MockSuite = z.infer<typeof mockSuiteSchema>['testsuite'];

export interface LocatedSuite {
  suite: MockSuite;
  document: YamlDocument;
}

/** Reads a suite file, or checks a suite that is given as a value. */
export function readMockSuite(source: string | MockSuite): LocatedSuite {
  const document =
    typeof source === 'string'
      ? readOneDocument(source, z.unknown()).document
      : { value: { testsuite: source }, locate: () => 'suite' };
  const suite = validate(document, mockSuiteSchema).testsuite;
  if (suite.mode === 'sequential' && suite.tests && suite.groups) {
    throw errorAt(document, ['testsuite', 'groups'], 'a sequential suite has tests or groups, not both');
  }
  return { suite, document };
}
