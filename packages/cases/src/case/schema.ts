// A case as it is written, once its table is expanded. docs/cases.md explains it.
import {
  discoveryOperations,
  headerBytes,
  headerFields,
  operationNames,
  statuses,
  type StatusName,
} from '@parsec-conformance/codec';
import { z } from 'zod';
import { formatVersion } from '../format-version.js';
import { certifySchema } from './certify-schema.js';
import { type SubstituteGroup, substituteGroups } from './substitute-groups.js';

const maxWaitMs = 60_000;

const byte = z.int().min(0).max(255);
const milliseconds = z.int().min(0).max(maxWaitMs);
const bytes = z.unknown().describe('Hex in quotes, {text}, {base64}, {length, seed} or {join}.');
const text = z.union(
  [z.string(), z.strictObject({ repeat: z.string(), times: z.int().min(0) })],
  'expected text',
);
const body = z.record(z.string(), z.unknown()).describe('Fields as in proto/; one left out has its default.');
const header = z.partialRecord(z.enum(headerFields), z.union([z.int().min(0), z.string().regex(/^\d+$/)]));
const status = z.union(
  [z.int().min(0).max(0xffff), z.enum(Object.keys(statuses) as StatusName[])],
  'expected a status number or name',
);

function oneOrMore<T extends z.ZodType>(schema: T): z.ZodUnion<[T, z.ZodArray<T>]> {
  return z.union([schema, z.array(schema).min(1)]);
}

const none = z.strictObject({ type: z.literal('none') });
const direct = z.strictObject({ type: z.literal('direct'), application: text });
const unixPeer = z.strictObject({ type: z.literal('unix_peer') });
const jwtSvid = z.strictObject({ type: z.literal('jwt_svid'), token: text });
const auto = z.strictObject({
  type: z.literal('auto'),
  application: text.optional(),
  token: text.optional(),
});
const credentials = z.discriminatedUnion('type', [none, direct, unixPeer, jwtSvid]);

const client = z.strictObject({
  provider: z.union([byte, z.literal('auto')], 'expected a provider number or auto').optional(),
  auth: z.discriminatedUnion('type', [none, direct, unixPeer, jwtSvid, auto]).optional(),
  endpoint: z
    .string()
    .includes('<socket>')
    .optional()
    .describe("`<socket>` stands for the mock's absolute path."),
  timeout_ms: milliseconds.optional(),
  max_response_bytes: z.int().min(0).optional(),
  unprivileged: z.boolean().optional().describe('Run the client under a uid that is not 0.'),
  workload_api: z
    .enum(['served', 'unconfigured'])
    .optional()
    .describe('The client asks a SPIFFE Workload API for `auth.token`, instead of being given it.'),
});

const change = z
  .strictObject({ provider: byte.optional(), auth: credentials.optional() })
  .refine((fields) => Object.keys(fields).length > 0, 'expected provider, auth or both');

// The opcode tells the call from a discovery request, so the mock always reads the header.
const requestOffset = z.int().min(headerBytes);

const reading = z.strictObject({
  stop_at: requestOffset.optional().describe('Reply after this many bytes, and never read the rest.'),
  pause_at: z.array(requestOffset).max(1000).optional().describe('Offsets at which to stop reading a while.'),
  pause_ms: milliseconds.optional().describe('The length of each pause.'),
});

const workloadApiAnswer = z
  .strictObject({ tokens: z.array(text).optional(), grpc_status: z.int().min(1).max(16).optional() })
  .refine((fields) => Object.keys(fields).length === 1, 'expected exactly one of tokens and grpc_status');

const request = z.strictObject({
  sent: z.enum(['always', 'optional', 'never']).optional(),
  provider: oneOrMore(byte).optional(),
  auth: oneOrMore(credentials).optional(),
  header: header.optional().describe('Fields to check beyond the usual ones.'),
  body: oneOrMore(body).optional(),
});

const response = z.strictObject({
  status: status.optional(),
  body: body.optional(),
  lists: z.enum(['packed', 'unpacked']).optional(),
  body_bytes: bytes.optional().describe('Raw bytes that follow the encoded `body`, or replace it.'),
  header: header.optional().describe('Fields to force, right or wrong.'),
  header_extension: bytes.optional().describe('Extra header bytes, counted in header_size.'),
});

const delivery = z.strictObject({
  delay_ms: milliseconds.optional(),
  split_at: z.array(z.int().min(1)).max(1000).optional().describe('Offsets at which a new piece starts.'),
  piece_bytes: z.int().min(1).optional(),
  gap_ms: milliseconds.optional().describe('The wait between pieces.'),
  cut_at: z.int().optional().describe('Send only this many bytes; a negative number counts from the end.'),
  padding: bytes.optional().describe('Bytes sent after the frame.'),
  then: z.enum(['close', 'leave_open']).optional(),
});

const outcome = z
  .strictObject({
    result: body.optional(),
    status: status.optional(),
    error: z.enum(['any', 'without_status']).optional(),
  })
  .refine((fields) => Object.keys(fields).length === 1, 'expected exactly one of result, status and error');

const singleStep = z.strictObject({
  call: z.strictObject({
    operation: z.enum(operationNames, 'expected the name of an operation, such as PsaSignHash'),
    arguments: body.optional(),
  }),
  change: change.optional().describe('Set on the live client before this call. It lasts.'),
  service: z
    .enum(['absent', 'refusing'])
    .optional()
    .describe('During this call there is no socket file, or one on which nothing listens.'),
  workload_api: workloadApiAnswer.optional().describe('What the SPIFFE Workload API answers in this call.'),
  reading: reading.optional().describe('How the service reads the request, if not all at once.'),
  request: request
    .optional()
    .describe('What must arrive, if it does not follow from the call and the client.'),
  response: response.optional(),
  delivery: delivery.optional(),
  outcome: oneOrMore(outcome)
    .optional()
    .describe('What the client may report; by default, what the response says.'),
  repeat: z.int().min(1).max(1000).optional(),
});

const step = singleStep.extend({
  substitutes: z
    .union(
      [
        z.enum(Object.keys(substituteGroups) as SubstituteGroup[]),
        z
          .array(singleStep.omit({ change: true, service: true, workload_api: true }))
          .min(1)
          .max(100),
      ],
      `expected a list of steps, or one of ${Object.keys(substituteGroups).join(', ')}`,
    )
    .optional()
    .describe('What to run if the client lacks the operation: a group of operations, or a list of steps.'),
});

export const caseSchema = z.strictObject({
  formatVersion,
  id: z
    .string()
    .max(200)
    .regex(
      /^[a-z0-9][\w.-]*(\/\w[\w.-]*)+$/,
      'expected topic/name, in letters, digits, dots, hyphens and underscores',
    )
    .describe('Permanent. Its first part is the topic.'),
  title: z.string().min(1),
  level: z.enum(['required', 'recommended']),
  rule: z.string().min(1).describe('Why the behaviour is expected.'),
  book: z
    .string()
    .optional()
    .describe('The page of the Parsec book, under parsec_client/, that states the rule.'),
  client: client.optional(),
  discovery: z.partialRecord(z.enum(discoveryOperations), response).optional(),
  ...step.partial().shape,
  steps: z
    .array(step)
    .min(1)
    .max(100)
    .optional()
    .describe('Several calls on one client, in place of `call`.'),
  concurrent: z
    .strictObject({ reply_order: z.array(z.int().min(1)).describe('Each step once, counting from 1.') })
    .optional()
    .describe('Make the calls of `steps` at the same time.'),
  max_open_connections: z.int().min(0).optional(),
  certify: certifySchema.optional(),
});

export type WrittenCase = z.infer<typeof caseSchema>;
export type WrittenStep = z.infer<typeof step>;
export type WrittenResponse = z.infer<typeof response>;
export type WrittenOutcome = z.infer<typeof outcome>;
