// Our cases as the mock serves them, and as test files for clients that test without it.
import {
  type Body,
  type DiscoveryOperation,
  discoveryOperations,
  encodeRequest,
  type HeaderInput,
} from '@parsec-conformance/codec';
import type { Case, Step } from '../case/model.js';
import { defaultDiscoveryResponse } from '../case/default-discovery.js';
import { deliveredBytes, requestBytes, responseBytes } from '../case/wire.js';
import type { MockExchange, ExchangeBytes, MockTest } from './model.js';
import { describeTest, type TestDocument } from './write-test.js';

function choicesOf(step: Step, uid: number): MockExchange['choices'] {
  const { call, request, response } = step;
  return request.provider.flatMap((provider) => {
    const echoed: HeaderInput = { provider, session_handle: request.header.session_handle };
    const answer = responseBytes(call.operation, response, echoed);
    return request.auth.flatMap((auth) =>
      request.body.map((body) => {
        const choice = { ...request, provider: [provider], auth: [auth], body: [body] };
        return { request: requestBytes({ ...step, request: choice }, uid), response: answer };
      }),
    );
  }) as MockExchange['choices'];
}

/** `uid` is what a client sends as its Unix peer credentials. */
export function mockTestOfCase({ id, title, origin, steps, discovery }: Case, uid: number): MockTest {
  const exchanges = steps
    .filter(({ request }) => request.sent !== 'never')
    .map((step) => ({
      choices: choicesOf(step, uid),
      delivery: step.delivery,
      times: step.repeat,
      optional: step.request.sent === 'optional',
    }));
  return { name: id, description: title, origin, exchanges, discovery };
}

function exportStep(one: Case, step: Step, name: string, uid: number): TestDocument {
  const [usual, ...others] = choicesOf(step, uid);
  const { cut_at, padding, ...timing } = step.delivery;
  const response = deliveredBytes(usual.response, { cut_at, padding });
  const { id, level, rule, client, steps } = one;
  const { call, outcome, repeat, request } = step;
  return {
    ...describeTest(name, one.title, { request: usual.request, response }, timing),
    case: {
      ...{ id, level, rule, step: steps.indexOf(step) + 1, steps: steps.length },
      ...{ client, call, sent: request.sent, repeat, outcome },
      ...(others.length > 0 && { other_requests: others.map((other) => other.request.toString('base64')) }),
    },
  };
}

function discoveryFrames(operation: DiscoveryOperation, provider_id: number, one?: Case): ExchangeBytes {
  const body: Body = operation === 'ListOpcodes' ? { provider_id } : {};
  const response = one?.discovery[operation] ?? defaultDiscoveryResponse(operation, body);
  return { request: encodeRequest({ operation, body }), response: responseBytes(operation, response, {}) };
}

/** A test for each step that sends a request, and for each discovery answer of the case's own. */
export function exportCase(one: Case, uid: number): TestDocument[] {
  // Upstream's mock reads one flat folder.
  const name = one.id.replaceAll('/', '__');
  const provider = one.client.provider === 'auto' ? 1 : one.client.provider;
  const discovery = discoveryOperations
    .filter((operation) => one.discovery[operation])
    .map((operation) => ({
      ...describeTest(`${name}--${operation}`, one.title, discoveryFrames(operation, provider, one)),
      case: { id: one.id, discovery: operation },
    }));
  const steps = one.steps.flatMap((step, index) => {
    if (step.request.sent === 'never') return [];
    const number = String(index + 1).padStart(String(one.steps.length).length, '0');
    return [exportStep(one, step, one.steps.length === 1 ? name : `${name}--step${number}`, uid)];
  });
  return [...discovery, ...steps];
}

/** The discovery answers that apply wherever a case has none of its own. */
export function exportUsualService(): TestDocument[] {
  return discoveryOperations.flatMap((operation) =>
    (operation === 'ListOpcodes' ? [0, 1, 2, 3, 4, 5] : [0]).map((provider) =>
      describeTest(
        `usual-service--${operation}${operation === 'ListOpcodes' ? provider : ''}`,
        `The usual answer to ${operation}`,
        discoveryFrames(operation, provider),
      ),
    ),
  );
}
