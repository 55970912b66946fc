// The messages of docs/adapter-protocol.md. Both sides ignore fields that they do not know.
import { z } from 'zod';

const fields = z.record(z.string(), z.unknown());
const id = z.int();
const message = z.string().default('');

/** What an adapter may declare beyond the calls that every adapter takes. */
export const capabilities = ['change_provider', 'change_auth', 'concurrent_calls', 'workload_api'] as const;
export type Capability = (typeof capabilities)[number];

export const greetingSchema = z
  .looseObject({
    protocol: z.literal(1, 'this release speaks protocol 1'),
    library: z.string().max(200),
    version: z.string().max(200),
    operations: z.array(z.string()),
    uid: z.int().min(0).optional(),
    passes_endpoint: z.boolean().optional(),
    capabilities: z
      .array(z.string())
      .optional()
      .describe(`Any of ${capabilities.join(', ')}.`),
  })
  .meta({ title: 'greeting' });

const auth = z.discriminatedUnion('type', [
  z.looseObject({ type: z.literal('none') }),
  z.looseObject({ type: z.literal('direct'), application: z.string() }),
  z.looseObject({ type: z.literal('unix_peer') }),
  z.looseObject({
    type: z.literal('jwt_svid'),
    token: z.string().optional().describe('Absent only with `workload_api`.'),
  }),
  z.looseObject({
    type: z.literal('auto'),
    application: z.string().optional(),
    token: z.string().optional(),
  }),
]);

const provider = z.int().min(0).max(255);

const callSchema = z
  .looseObject({
    id,
    client: z
      .looseObject({
        endpoint: z.string(),
        provider: z.union([provider, z.literal('auto')]),
        auth,
        timeout_ms: z.int().min(0).optional(),
        max_response_bytes: z.int().min(0).optional(),
        workload_api: z.looseObject({ endpoint: z.string().optional() }).optional(),
      })
      .optional(),
    change: z.looseObject({ provider: provider.optional(), auth: auth.optional() }).optional(),
    operation: z.string(),
    arguments: fields,
  })
  .meta({ title: 'call' });

export const answerSchema = z
  .discriminatedUnion('outcome', [
    z.looseObject({ id, outcome: z.literal('returned'), result: fields.default({}) }),
    z.looseObject({ id, outcome: z.literal('refused'), status: z.int(), message }),
    z.looseObject({ id, outcome: z.enum(['failed', 'panicked', 'unsupported', 'adapter_error']), message }),
  ])
  .meta({ title: 'answer' });

export const adapterProtocolSchema = z.union([greetingSchema, callSchema, answerSchema]);

/** What an adapter says about itself in its greeting. */
export type AdapterInfo = z.infer<typeof greetingSchema>;
export type Answer = z.infer<typeof answerSchema>;
export type Call = Pick<z.infer<typeof callSchema>, 'client' | 'change' | 'operation' | 'arguments'>;

/** Reads one line from an adapter, or says what is wrong with it. */
export function parseLine<T>(line: string, schema: z.ZodType<T>): { value: T } | { problem: string } {
  let json: unknown;
  try {
    json = JSON.parse(line);
  } catch {
    return { problem: `it is not JSON: ${line.slice(0, 80)}` };
  }
  const { data, error } = schema.safeParse(json);
  if (!error) return { value: data };
  const [issue] = error.issues;
  return { problem: `${issue?.path.join('.') || 'the message'}: ${issue?.message}` };
}
