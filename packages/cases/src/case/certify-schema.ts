// What a case may tell `certify`. docs/certify.md explains it.
import { headerFields, statuses, type StatusName } from '@parsec-conformance/codec';
import { z } from 'zod';

const bytes = z.unknown().describe('Hex in quotes, {text}, {base64}, {length, seed} or {join}.');
const status = z.enum(Object.keys(statuses) as StatusName[], 'expected the name of a status');
const usage = z.array(z.string()).describe('The usage flags to set; by default, all.');
const algorithm = z.unknown().describe('The algorithm that the key permits, as in a key policy.');

export const keySchema = z.strictObject({
  type: z.unknown().describe('As `key_type` in key attributes.'),
  bits: z.int().min(0).optional(),
  data: bytes.optional().describe('The bytes to import. Without them, the service generates the key.'),
  usage: usage.optional(),
  algorithm: algorithm.optional(),
});

export const certifySchema = z
  .strictObject({
    key: z
      .union([z.string(), keySchema], 'expected a name from fixtures/keys.yaml, or a key')
      .optional()
      .describe('The key to put under the name in the call. By default, the one of that name, if any.'),
    usage: usage.optional(),
    algorithm: algorithm.optional().describe("The algorithm that the key permits; by default, the call's."),
    may_be_unsupported: z.boolean().optional().describe('A build may lack this algorithm, key type or size.'),
    provoke: z
      .strictObject({
        header: z.partialRecord(z.enum(headerFields), z.int().min(0)).optional(),
        body_bytes: bytes.optional(),
        auth_bytes: bytes.optional(),
        cut_at: z.int().min(1).optional(),
      })
      .optional()
      .describe('How to corrupt the request so that a real service gives the refusal in this case.'),
    service_fault: z
      .strictObject({ status, cause: z.string().min(1) })
      .optional()
      .describe('The case is right, and released services refuse it with this status because of a bug.'),
    invented: z.string().min(1).optional().describe('What the reply simulates, if no real service sends it.'),
    real_status: z
      .union([status, z.array(status).min(1)], 'expected the name of a status, or a list of them')
      .optional()
      .describe('With `invented`: how a real service refuses the request, if it does.'),
  })
  .describe('How to replay this case against a real service.');

export type WrittenKey = z.infer<typeof keySchema>;
