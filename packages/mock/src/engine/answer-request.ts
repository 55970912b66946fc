// Who answers a request, in order: a test, the handler, a case's discovery, the simulator, the default response.
import type { MockExchange } from '@parsec-conformance/cases';
import { CodecError, type Message } from '@parsec-conformance/codec';
import type { Simulator } from '@parsec-conformance/simulator';
import { messageOf } from '@parsec-conformance/support';
import type { ResponderResult, Reply } from '../socket/responder.js';
import { answerDiscovery } from './discovery.js';
import { echoFields } from './echo-fields.js';
import {
  encodeHandlerResult,
  type HandlerRequest,
  isHandlerRequest,
  type RequestHandler,
} from './handler.js';
import type { RawRequest } from './history.js';
import { tryDecodeRequest } from './match-keys.js';
import { findNearest, type Nearest } from './nearest-test.js';
import type { TestRegistry } from './test-registry.js';
import type { TestSequence } from './test-sequence.js';
import type { AnswerableRequest } from './test-set.js';

interface AnswerContext {
  sequence: TestSequence;
  registry: TestRegistry;
  defaultResponse: string | undefined;
  handler: RequestHandler | undefined;
  simulator: Simulator | undefined;
  record(arrival: Omit<RawRequest, 'number'>): void;
}

function withProviderOf(
  request: Buffer,
  response: Buffer,
  exchange: MockExchange,
  byMeaning: boolean,
): Buffer {
  return exchange.echoesProvider && byMeaning ? echoFields(request, response, ['provider']) : response;
}

function answerFromTest(
  bytes: Buffer,
  { progress }: AnswerableRequest,
  response: Buffer,
  context: AnswerContext,
): Reply {
  const { test, exchange } = progress;
  const byMeaning = context.sequence.activeSet.matchesByMeaning(test);
  context.record({ outcome: 'matched', bytes, test: test.name });
  return { bytes: withProviderOf(bytes, response, exchange, byMeaning), delivery: exchange.delivery };
}

/** Says so if a request came out of order. */
function orderProblem(
  bytes: Buffer,
  nearest: Nearest | undefined,
  { sequence, registry }: AnswerContext,
): string | undefined {
  if (!nearest)
    return sequence.isComplete ? 'every expected request has already been received' : 'no test is active';
  const owner = registry.findByRequest(bytes);
  return owner && `this is the request of ${owner.name}, which is not expected now`;
}

function answerUnmatched(
  bytes: Buffer,
  request: Message | CodecError,
  context: AnswerContext,
): Reply | undefined {
  const { sequence, registry, defaultResponse } = context;
  const nearest = findNearest(sequence.activeSet, bytes, request);
  const isFrame = !(request instanceof CodecError);
  const problem = isFrame ? orderProblem(bytes, nearest, context) : request.message;
  context.record({ outcome: 'unmatched', bytes, test: defaultResponse, nearest, problem });
  const test = defaultResponse === undefined ? undefined : registry.find(defaultResponse);
  const exchange = test?.exchanges[0];
  if (!test || !exchange) return undefined;
  const byMeaning = isFrame && sequence.activeSet.matchesByMeaning(test);
  return {
    bytes: withProviderOf(bytes, exchange.choices[0].response, exchange, byMeaning),
    delivery: exchange.delivery,
  };
}

function answerAfterHandler(
  bytes: Buffer,
  request: Message | CodecError,
  context: AnswerContext,
): Reply | undefined {
  const { sequence, simulator } = context;
  const discovered =
    !(request instanceof CodecError) &&
    answerDiscovery(sequence.activeSet.tests, request, simulator !== undefined);
  if (discovered) {
    context.record({ outcome: 'discovery', bytes });
    return { bytes: discovered };
  }
  if (!simulator) return answerUnmatched(bytes, request, context);
  const { bytes: response, status, reason } = simulator.respond(bytes);
  context.record({ outcome: 'simulated', bytes, status, reason });
  return { bytes: response };
}

/** A handler that fails must fail the result, and must not crash the test's process from inside a socket event. */
function answerFromHandler(
  bytes: Buffer,
  request: HandlerRequest,
  handler: RequestHandler,
  context: AnswerContext,
): ResponderResult {
  const fail = (error: unknown): undefined =>
    void context.record({ outcome: 'unmatched', bytes, problem: `the handler failed: ${messageOf(error)}` });
  const finish = (reply: Reply | undefined): Reply | undefined => {
    if (!reply) return answerAfterHandler(bytes, tryDecodeRequest(bytes), context);
    context.record({ outcome: 'handled', bytes });
    return reply;
  };
  let reply: Reply | undefined;
  try {
    const result = handler(request);
    if (result && typeof result === 'object' && 'then' in result) {
      return result.then((resolved) => encodeHandlerResult(request, resolved)).then(finish, fail);
    }
    reply = encodeHandlerResult(request, result);
  } catch (error) {
    return fail(error);
  }
  return finish(reply);
}

export function answerRequest(bytes: Buffer, context: AnswerContext): ResponderResult {
  const { sequence, handler } = context;
  const byBytes = sequence.take((testSet) => testSet.findByBytes(bytes));
  if (byBytes) return answerFromTest(bytes, byBytes, byBytes.response, context);

  const request = tryDecodeRequest(bytes);
  if (request instanceof CodecError) return answerAfterHandler(bytes, request, context);
  const byFields = sequence.take(
    (testSet) => testSet.findByMeaning(request) ?? testSet.findByWildcards(request),
  );
  if (byFields)
    return answerFromTest(bytes, byFields, echoFields(bytes, byFields.response, ['session_handle']), context);
  if (handler && isHandlerRequest(request)) return answerFromHandler(bytes, request, handler, context);
  return answerAfterHandler(bytes, request, context);
}
