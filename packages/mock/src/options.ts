// Plain JavaScript has no compiler to catch a misspelt option, and a mock that ignored one would test nothing.
import { mockSuiteSchema, validate } from '@parsec-conformance/cases';
import { didYouMean, UserError } from '@parsec-conformance/support';
import { z } from 'zod';

const path = z.string('expected a path');
const callback = z.custom((value) => typeof value === 'function', 'expected a function');
const positive = z.union([z.number().positive(), z.literal(Infinity)], 'expected a number above 0');
const { mode, match } = mockSuiteSchema.shape.testsuite.shape;

export const mockOptionsSchema = z
  .object({
    testFolder: path,
    cases: z.array(path, 'expected a list of paths, such as ["shipped"]'),
    tests: z.union([z.string(), z.array(z.unknown())], 'expected YAML text or a list of documents'),
    suite: z.union([path, z.looseObject({})], 'expected a path or a suite'),
    mode,
    match,
    uid: z.int().min(0).max(0xffffffff),
    handler: callback,
    simulate: z.union([z.boolean(), z.looseObject({})], "expected true or the simulator's options"),
    onRequest: callback,
    onWarning: callback,
    socketPath: path,
    control: z.union([path, z.number()], 'expected a path, a port or host:port'),
    needsControl: z.boolean(),
    maxFrameBytes: positive,
    stallMs: z.union([z.number().min(0), z.literal(Infinity)], 'expected a number, 0 or more'),
  })
  .partial();

export const recorderOptionsSchema = z.object({
  upstream: path,
  socketPath: path,
  testFolder: path,
  maxFrameBytes: positive.optional(),
  onRecorded: callback.optional(),
  onWarning: callback.optional(),
});

export const selectionSchema = z
  .object({ test: z.string(), tests: z.array(z.string()), group: z.string(), ordered: z.boolean() })
  .partial();

export function checkOptions(options: unknown, schema: z.ZodObject, name: string = 'options'): void {
  const known = Object.keys(schema.shape);
  const given = typeof options === 'object' && options !== null ? Object.entries(options) : [];
  const [unknown] = given.find(([key, value]) => value !== undefined && !known.includes(key)) ?? [];
  if (unknown !== undefined) {
    throw new UserError(`${name}: there is no option "${unknown}". ${didYouMean(unknown, known)}`);
  }
  validate({ value: options, locate: () => name }, schema);
}
