import { z } from 'zod';

// Fields that another version wrote survive reading, but stay out of the types, where they would hide typos.
const object: <Shape extends z.ZodRawShape>(shape: Shape) => z.ZodObject<Shape> = z.looseObject;

const verdict = z
  .enum(['pass', 'fail', 'unsupported', 'error'])
  .describe('`fail` is a bug in the client; `error` is a problem in the runner or the adapter.');

const client = object({
  id: z.string(),
  state: z.enum(['ran', 'unavailable']),
  reason: z.string().optional().describe('Why the client is unavailable.'),
  remedy: z.string().optional().describe('The command that would make it available.'),
  language: z.string().optional(),
  library: z.string().optional().describe('As the adapter named it.'),
  version: z.string().optional(),
  crash: object({ message: z.string(), output: z.string().optional() })
    .optional()
    .describe('A crash outside any call, such as at exit. No list of known failures excuses it.'),
});

const testCase = object({
  id: z.string(),
  level: z.enum(['required', 'recommended']),
  opcodes: z.array(z.int()),
  topic: z.string().default('other'),
  title: z.string().default(''),
  rule: z.string().default(''),
  book: z
    .string()
    .optional()
    .describe('The page of the Parsec book, under parsec_client/, that states the rule.'),
});

const difference = object({
  path: z
    .string()
    .describe('Such as `body.alg.ecdsa.hash_alg`, `header.opcode`, `result.signature` or `outcome`.'),
  expected: z.string(),
  actual: z.string(),
});

const side = object({
  request: z.json().optional().describe('Decoded; long values are shortened.'),
  requestHex: z.string().optional().describe('The first 512 bytes at most.'),
  outcome: z.string().optional(),
});

const evidence = object({
  step: z.string().optional().describe('The step at which a workflow failed.'),
  differences: z.array(difference),
  expected: side,
  actual: side,
  responseHex: z.string().optional().describe('What the mock sent: the first 512 bytes at most.'),
  output: z.string().optional().describe('The end of what the adapter printed, after a crash or hang.'),
});

const result = object({
  client: z.string(),
  case: z.string(),
  verdict,
  message: z.string().optional().describe('Why the verdict is not `pass`, in a line.'),
  knownFailure: z
    .string()
    .optional()
    .describe(
      'The cause under which this case is listed for this client. Without `fail`, the entry is stale.',
    ),
  listed: object({
    as: z.string().describe('The pin of a failure, `unsupported` or `supported`.'),
    cause: z.string().optional().describe('The listed cause, if the case now fails in another way.'),
  })
    .optional()
    .describe(
      'What a known-failures file of format 2 expects, for any result but an unlisted pass or failure.',
    ),
  substitutes: z
    .record(z.string(), z.string())
    .optional()
    .describe('For each operation of the case that the client lacks, the one that ran in its place.'),
  evidence: evidence.optional(),
});

const serviceMatrix = object({
  services: z
    .array(client.pick({ id: true, state: true, reason: true, remedy: true, version: true }))
    .describe('`id` is the release, or the path of an unreleased build; `version` is what that declares.'),
  workflows: z.array(object({ id: z.string(), title: z.string() })),
  results: z.array(
    result
      .pick({ client: true, verdict: true, message: true, knownFailure: true, listed: true, evidence: true })
      .extend({
        service: z.string(),
        workflow: z.string(),
      }),
  ),
});

const kimCell = object({
  writer: z.string(),
  reader: z.string(),
  manager: z.string(),
  provider: z.string(),
  scenario: z.string().describe('What happened to the store between writer and reader.'),
  predicted: z.string().describe('A fate, or a few words when keys differ.'),
  baseline: z
    .string()
    .optional()
    .describe('For an unreleased build: the release whose recorded outcome `predicted` is.'),
  observed: z.string(),
  agrees: z.boolean(),
  detail: z.string().optional(),
});

const fuzzFinding = object({
  title: z.string(),
  operations: z.array(z.string()).describe('Those on which the shrunk cases fail.'),
  failures: z.int().describe('How many generated calls failed for this cause.'),
  cases: z
    .array(
      object({
        id: z.string(),
        pin: z.string(),
        message: z.string(),
        evidence: evidence.optional(),
        source: z.string().describe('The case, as YAML.'),
      }),
    )
    .min(1),
});

const fuzzRun = object({
  client: z.string(),
  library: z.string().optional(),
  version: z.string().optional(),
  seed: z.int(),
  count: z.int().describe('How many cases were asked for.'),
  cases: z.int().describe('How many ran: fewer, if the run stopped early.'),
  calls: z.int(),
  unsupportedCalls: z.int(),
  known: z.array(object({ cause: z.string(), failures: z.int() })),
  findings: z.array(fuzzFinding),
  crash: z.string().optional().describe('A crash outside any call, such as at exit.'),
  problems: z.array(z.string()).describe('What could not be checked.'),
});

export const resultsSchema = object({
  formatVersion: z.literal(1),
  toolVersion: z.string().default(''),
  startedAt: z.string().default('').describe('ISO 8601.'),
  runtime: z.enum(['process', 'container']).default('process'),
  suite: object({
    name: z.string(),
    file: z.string().optional().describe('The path given to --suite, if any.'),
    digest: z.string().describe('Covers the content of every selected case, before sharding.'),
    filter: object({
      selected: z.int(),
      total: z.int(),
      cases: z.array(z.string()).optional().describe('The patterns given to --case.'),
      level: z.string().optional().describe('As given to --level.'),
    })
      .optional()
      .describe("Present if the suite file or a flag left out some cases of the suite's sources."),
    shippedCases: z
      .int()
      .optional()
      .describe('How many cases had shipped: that many lines of suites/case-history.txt.'),
  }).default({ name: '', digest: '' }),
  shard: object({ index: z.int().min(1), count: z.int().min(1) })
    .optional()
    .describe('Shards split the cases.'),
  clients: z.array(client),
  cases: z.array(testCase),
  results: z.array(result).describe('One for each case and each client that ran.'),
  serviceMatrix: serviceMatrix.optional(),
  kimMatrix: object({ cells: z.array(kimCell) }).optional(),
  fuzz: z.array(fuzzRun).optional().describe('Runs of generated cases, one for each client and seed.'),
}).meta({ title: 'parsec-conformance results.json' });

export type Results = z.infer<typeof resultsSchema>;
export type Verdict = z.infer<typeof verdict>;
export type ClientEntry = z.infer<typeof client>;
export type CaseEntry = z.infer<typeof testCase>;
export type CaseResult = z.infer<typeof result>;
export type Evidence = z.infer<typeof evidence>;
export type ServiceMatrix = z.infer<typeof serviceMatrix>;
export type ServiceResult = ServiceMatrix['results'][number];
export type KimCell = z.infer<typeof kimCell>;
export type FuzzRun = z.infer<typeof fuzzRun>;
export type FuzzFinding = z.infer<typeof fuzzFinding>;
