import validRange from 'semver/ranges/valid.js';
import { z } from 'zod';

/** In place of a pin, it excuses every failure, as an entry of format 1 does. */
export const anyFailure = 'any';

const symptom =
  '(crash|hang|panic|connection leak|other|unexpected (success|status|error|request)' +
  '|(no|malformed|repeated) request|wrong (request|result) \\([^()]+\\))';
const pinSyntax = new RegExp(`^(${anyFailure}|${symptom}( \\+ ${symptom})*( at .+)?)$`);

const range = z
  .string('expected a version range, in quotes')
  .refine((text) => validRange(text) !== null, 'expected a version range, such as ">=0.12.0 <0.14.0"');

const patterns = z.array(z.string()).describe('Ids, starts of ids, or globs.');

const patternsByPin = z
  .record(z.string().regex(pinSyntax), patterns, {
    error: ({ code }) =>
      code === 'invalid_key'
        ? 'expected a pin, such as "hang" or "wrong request (body.alg)"; gate --update writes them'
        : 'expected the ids under the way in which they fail, as in "hang: [delivery/left-open]"',
  })
  .describe('For each way of failing, the ids that fail in that way.');

const scope = {
  client: z.enum(['rust', 'go', 'node', 'exec']).optional().describe('By default, any client.'),
  versions: range.optional().describe('By default, every version.'),
};

const failure = {
  cause: z.string().trim().min(1).describe('What the client does wrong.'),
  ...scope,
  services: range.optional().describe('The service releases on which the workflows fail.'),
};

const listsSomething = [
  ({ cases, workflows }: { cases?: object; workflows?: object }): unknown => cases ?? workflows,
  'expected cases or workflows',
] as const;

export const format1Schema = z.strictObject({
  formatVersion: z
    .literal([1, '1'], 'this release reads formats 1 and 2 only; upgrade parsec-conformance')
    .optional(),
  failures: z
    .array(
      z
        .strictObject({ ...failure, cases: patterns.optional(), workflows: patterns.optional() })
        .refine(...listsSomething),
    )
    .nullish(),
});

export const format2Schema = z.strictObject({
  formatVersion: z.literal([2, '2']),
  shippedCases: z
    .int()
    .min(0)
    .optional()
    .describe('How many cases had shipped when the file was written. By default, all of them.'),
  failures: z
    .array(
      z
        .strictObject({ ...failure, cases: patternsByPin.optional(), workflows: patternsByPin.optional() })
        .refine(...listsSomething),
    )
    .nullish(),
  unsupported: z
    .array(
      z.strictObject({
        ...scope,
        cases: patterns.optional(),
        operations: z
          .array(z.string())
          .optional()
          .describe('Operations that the client lacks, and that cases may replace with another.'),
      }),
    )
    .nullish()
    .describe('All that the client cannot express. Any other unsupported case fails the gate.'),
});

export const knownFailuresSchema = z.union([format2Schema, format1Schema]);
