// What the control API accepts and returns. The OpenAPI document is made from these.
import { z } from 'zod';

const count = z.int().min(0);
const name = z.string().min(1);
const names = z.array(name);
const fields = z.record(z.string(), z.unknown());

function exactlyOne(...keys: string[]): [(value: Record<string, unknown>) => boolean, string] {
  const isOne = (value: Record<string, unknown>): boolean =>
    keys.filter((key) => value[key] !== undefined).length === 1;
  return [isOne, `expected exactly one of ${keys.join(', ')}`];
}

const selection = z
  .strictObject({
    test: name.optional(),
    tests: names.optional().describe('An empty list makes nothing active.'),
    group: name.optional().describe('A group of the suite.'),
    ordered: z
      .boolean()
      .optional()
      .describe(
        'Each test is expected once, in order. By default they are accepted in any order, any number of times.',
      ),
  })
  .refine(...exactlyOne('test', 'tests', 'group'))
  .describe('Exactly one of test, tests and group.');

const loading = z
  .strictObject({
    documents: z.array(fields).min(1).optional().describe('Tests, specs or cases, in the file format.'),
    text: z.string().min(1).optional().describe('The same, as YAML text.'),
    file: z.string().min(1).max(4096).optional().describe('A file inside the test folder.'),
    name: name.optional().describe('Names the test in documents or text, in place of spec.name.'),
  })
  .refine(...exactlyOne('documents', 'text', 'file'))
  .describe('Exactly one of documents, text and file.');

const difference = z.strictObject({
  path: z.string().describe('Such as body.alg.ecdsa.hash_alg.'),
  expected: z.string(),
  actual: z.string(),
});

const receivedRequest = z.strictObject({
  number: count.describe('Counts from 1, and keeps counting after a reset.'),
  outcome: z.enum(['matched', 'discovery', 'handled', 'simulated', 'unmatched']),
  status: count.optional().describe('The status that the simulator answered with.'),
  reason: z.string().optional().describe('Why the simulator refused it.'),
  test: name.optional().describe('The test that answered; for an unmatched request, the default response.'),
  nearest: z.strictObject({ test: name, differences: z.array(difference) }).optional(),
  problem: z
    .string()
    .optional()
    .describe('Why it is unmatched, beyond how it differs from the nearest test.'),
  hex: z.string(),
  request: fields.optional().describe('Its header, operation, body and auth, if it is one complete frame.'),
});

const result = z.strictObject({
  state: z
    .enum(['passed', 'failed', 'pending'])
    .describe(
      'failed from the first unmatched request on; passed once every expected request has been received.',
    ),
  matched: count,
  unmatched: count,
  awaited: names.describe('The tests whose requests are expected next.'),
  mismatches: z.array(receivedRequest).describe('The first unmatched requests.'),
});

const attributes = fields.describe('key_type, key_bits and key_policy, as in a case.');

const newKey = z.strictObject({
  application: z
    .union([z.string(), count], 'expected a name or a uid')
    .describe('The owner: a name, or a uid.'),
  name: z.string(),
  attributes,
  data: z
    .string()
    .optional()
    .describe('Hex as for PsaImportKey, or PEM text. Without it, the key is generated.'),
});

const listedKey = z.strictObject({
  application: z.string(),
  name: z.string(),
  attributes,
  public_key: z.string().optional().describe('Hex, as PsaExportPublicKey returns it.'),
});

export const schemas = {
  Selection: selection,
  Loading: loading,
  Difference: difference,
  ReceivedRequest: receivedRequest,
  Result: result,
  Status: z.strictObject({
    mode: z.enum(['hashbag', 'sequential', 'remote_control']),
    active: names.describe('The tests that can answer now.'),
  }),
  Tests: z.strictObject({
    tests: z.array(z.strictObject({ name, description: z.string().optional() })),
    groups: z.array(z.strictObject({ name, tests: names })),
  }),
  Loaded: z.strictObject({ loaded: names }),
  Requests: z.strictObject({
    requests: z.array(receivedRequest),
    dropped: count.describe('Earlier requests that the history has dropped.'),
  }),
  NewKey: newKey,
  Keys: z.strictObject({ keys: z.array(listedKey) }),
  OpenApi: fields,
  Error: z.strictObject({ error: z.string(), remedy: z.string().optional() }),
};

export type SchemaName = keyof typeof schemas;

export const queries = {
  none: z.strictObject({}),
  requests: z.strictObject({
    after: count.optional().describe('Skip requests up to this number.'),
    limit: count.optional().describe('Return at most this many.'),
  }),
  result: z.strictObject({
    timeout_ms: count.max(600_000).optional().describe('How long to wait while it is pending; by default 0.'),
  }),
};
