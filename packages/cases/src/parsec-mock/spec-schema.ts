// parsec-mock's spec form, with the fields that we add. docs/mock-files.md explains it.
import { headerFields, operationNames, statuses, type StatusName } from '@parsec-conformance/codec';
import { z } from 'zod';
import { caseSchema } from '../case/schema.js';
import { formatVersion } from '../format-version.js';

const number = z.int().min(0);
const bytes = z.unknown().describe('Hex in quotes, {text}, {base64}, {length, seed} or {join}.');
const text = z.string('expected text; put a number in quotes');
const length = z.union([number, z.literal('auto')], 'expected a number or auto');

/** YAML reads a name such as 404 as a number. */
export const nameSchema = z.union([z.string().min(1), z.number()], 'expected a name');

const header = z.strictObject({
  ...Object.fromEntries(headerFields.map((name) => [name, number.optional()])),
  session_handle: z.union([number, z.string().regex(/^\d+$/)], 'expected a number').optional(),
  content_length: length.optional(),
  auth_length: length.optional(),
  opcode: z.union([number, z.enum(operationNames)], 'expected an opcode or the name of an operation'),
  status: z
    .union([number, z.enum(Object.keys(statuses) as StatusName[])], 'expected a status number or name')
    .optional(),
});

const auth = z
  .discriminatedUnion('type', [
    z.object({ type: z.literal('none') }),
    z.strictObject({ type: z.literal('direct'), app_name: text }),
    z.strictObject({ type: z.literal('unix_peer'), uid: number.max(0xffffffff) }),
    z.strictObject({ type: z.literal('jwt_svid'), token: text }),
    z.strictObject({ type: z.literal('raw'), bytes }),
  ])
  .describe('Fills the authentication bytes. It does not set header.auth_type.');

const message = z.strictObject({
  header: header.optional(),
  header_extension: bytes.optional(),
  body_description: z.unknown().optional().describe('Prose, for people.'),
  body: z.record(z.string(), z.unknown(), 'expected the fields of the body').optional(),
  body_bytes: bytes.optional().describe('Raw bytes that follow the encoded `body`, or stand in its place.'),
  auth: auth.optional(),
  raw: bytes.optional().describe('The whole message, in place of every other field.'),
});

export const deliverySchema = caseSchema.shape.delivery.unwrap().unwrap();

const response = message.extend({ delivery: deliverySchema.optional() });

const spec = z.looseObject({
  name: nameSchema.optional(),
  description: z.unknown().optional(),
  request: message,
  response: response.optional(),
  result: response.optional().describe('An earlier name for `response`.'),
});

/** A spec once its wildcards have been taken out. */
export const literalSpecSchema = z.object({ formatVersion, spec });

/** The header fields that may be wildcards. The others are lengths, or decide how the request is read. */
export const wildcardHeaderFields = [
  'provider',
  'flags',
  'session_handle',
  'content_type',
  'accept_type',
] as const;

const wildcard = z.strictObject({ match: z.literal('any') }).describe('Matches any value.');
const orWildcard = (schema: z.ZodType): z.ZodType => z.union([schema, wildcard]);

const requestWithWildcards = message.extend({
  header: header
    .extend(
      Object.fromEntries(
        wildcardHeaderFields.map((name) => [
          name,
          orWildcard(name === 'session_handle' ? header.shape[name] : number).optional(),
        ]),
      ),
    )
    .optional(),
  auth: z
    .union([
      auth,
      wildcard,
      z.strictObject({ type: z.literal('direct'), app_name: wildcard }),
      z.strictObject({ type: z.literal('unix_peer'), uid: wildcard }),
      z.strictObject({ type: z.literal('jwt_svid'), token: wildcard }),
    ])
    .optional(),
});

/** A spec as it is written, for editors. */
export const specSchema = z.object({ formatVersion, spec: spec.extend({ request: requestWithWildcards }) });

export type SpecMessage = z.infer<typeof response>;
