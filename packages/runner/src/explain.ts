import { type Case, type Delivery, requestBytes, responseBytes, type Step } from '@parsec-conformance/cases';
import { describeStatus, toHex } from '@parsec-conformance/codec';
import type { CaseEntry, CaseResult } from '@parsec-conformance/results';
import { shellWord } from '@parsec-conformance/support';
import { shorten } from './judge/evidence.js';
import { describeExpected } from './judge/outcome.js';
import { caseEntryOf } from './matrix.js';

/** A case and each client's result, with long values shortened for reading. */
export interface Explanation extends CaseEntry {
  origin: string;
  setup: unknown;
  steps: unknown[];
  clients: (Omit<CaseResult, 'case'> & { reproduce: string })[];
}

// Stands in for whichever user runs the client.
const exampleUid = 1000;

function explainStep(step: Step): unknown {
  const { call, change, service, workload_api, reading, request, response, delivery, outcome, repeat } = step;
  const one = <T>(choices: T[]): unknown => (choices.length === 1 ? choices[0] : { any_of: choices });
  const arrives = {
    sent: request.sent,
    provider: one(request.provider),
    auth: one(request.auth),
    ...request.header,
    body: request.body[0] === call.arguments ? 'the arguments' : one(request.body),
  };
  const reply = responseBytes(call.operation, response, { provider: request.provider[0] });
  const isPlain = Object.values(delivery).every((value: Delivery[keyof Delivery]) => value === undefined);
  const caller = { change, call, repeat: repeat > 1 ? repeat : undefined, workload_api };
  if (service) return shorten({ ...caller, service, outcome: describeExpected(outcome) });
  return shorten({
    ...caller,
    reading,
    request:
      request.sent === 'never'
        ? 'none may arrive'
        : { ...arrives, bytes: toHex(requestBytes(step, exampleUid)) },
    response: { ...response, status: describeStatus(response.status), bytes: toHex(reply) },
    delivery: isPlain ? 'whole, then the connection is closed' : delivery,
    outcome: describeExpected(outcome),
  });
}

/** `suite` is the suite file that the case came from, if it is not one of ours. */
export function explainCase(testCase: Case, results: readonly CaseResult[], suite?: string): Explanation {
  const { client, discovery, concurrent, max_open_connections } = testCase;
  const reproduce = (id: string): string =>
    ['parsec-conformance', 'run', '--client', id, ...(suite ? ['--suite', suite] : []), '--case', testCase.id]
      .map(shellWord)
      .join(' ');
  return {
    ...caseEntryOf(testCase),
    origin: testCase.origin,
    setup: shorten({
      client,
      discovery: Object.keys(discovery).length > 0 ? discovery : undefined,
      concurrent,
      max_open_connections,
    }),
    steps: testCase.steps.map(explainStep),
    clients: results
      .filter((result) => result.case === testCase.id)
      .map(({ client: id, verdict, message, knownFailure, listed, substitutes, evidence }) => ({
        client: id,
        verdict,
        message,
        knownFailure,
        listed,
        substitutes,
        evidence,
        reproduce: reproduce(id),
      })),
  };
}
