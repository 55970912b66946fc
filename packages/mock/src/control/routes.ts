import { validate } from '@parsec-conformance/cases';
import { UserError } from '@parsec-conformance/support';
import type { z } from 'zod';
import type { Mock } from '../mock.js';
import { describeRoutes, type RouteDescription } from './openapi.js';
import { queries, type SchemaName, schemas } from './schemas.js';

export interface RouteInput {
  query: Record<string, unknown>;
  body: unknown;
  /** Aborts when the caller hangs up. */
  signal: AbortSignal;
}

type ResponseBody<Name extends SchemaName> = z.infer<(typeof schemas)[Name]>;

export interface ControlRoute extends RouteDescription {
  answer(mock: Mock, input: RouteInput): unknown;
}

/** Ties a route's answer to the schema that it is documented with. */
function route<Name extends SchemaName>(
  description: RouteDescription & { responseSchema: Name },
  answer: (mock: Mock, input: RouteInput) => ResponseBody<Name> | Promise<ResponseBody<Name>>,
): ControlRoute {
  return { ...description, answer };
}

export function validateInput<T>(part: 'body' | 'query', value: unknown, schema: z.ZodType<T>): T {
  return validate({ value, locate: () => part }, schema);
}

function statusOf(mock: Mock): ResponseBody<'Status'> {
  return { mode: mock.settings.mode, active: mock.activeTests.map(({ name }) => name) };
}

/** The types are the same, but for the index signature that zod gives a free-form mapping. */
function plain<Name extends SchemaName>(value: object): ResponseBody<Name> {
  return value as ResponseBody<Name>;
}

export const routes: readonly ControlRoute[] = [
  route(
    {
      id: 'getStatus',
      method: 'GET',
      path: '/v1/status',
      summary: 'Get the mode and the active tests',
      responseSchema: 'Status',
    },
    statusOf,
  ),
  route(
    {
      id: 'listTests',
      method: 'GET',
      path: '/v1/tests',
      summary: 'List the tests and groups',
      responseSchema: 'Tests',
    },
    (mock) => ({
      tests: mock.tests.map(({ name, description }) => ({ name, description })),
      groups: [...mock.settings.groups].map(([name, tests]) => ({ name, tests: [...tests] })),
    }),
  ),
  route(
    {
      id: 'loadTests',
      method: 'POST',
      path: '/v1/tests',
      summary: 'Load tests, specs or cases, all or none',
      requestSchema: 'Loading',
      responseSchema: 'Loaded',
    },
    (mock, { body }) => {
      const { documents, text, file = '', name } = validateInput('body', body, schemas.Loading);
      const loaded = mock.load(documents ?? text ?? { file }, name);
      if (loaded.length === 0) throw new UserError('The text contains no test.');
      return { loaded };
    },
  ),
  route(
    {
      id: 'select',
      method: 'POST',
      path: '/v1/select',
      summary: 'Make a test, some tests or a group active, and start a new result',
      requestSchema: 'Selection',
      responseSchema: 'Status',
      mayBeNotFound: true,
    },
    (mock, { body }) => {
      const { test = '', tests = [test], group, ordered } = validateInput('body', body, schemas.Selection);
      mock.select(group === undefined ? { tests, ordered } : { group, ordered });
      return statusOf(mock);
    },
  ),
  route(
    {
      id: 'reset',
      method: 'POST',
      path: '/v1/reset',
      summary: 'Clear the selection, the history and the tests loaded since the start',
      responseSchema: 'Status',
    },
    (mock) => {
      mock.reset();
      return statusOf(mock);
    },
  ),
  route(
    {
      id: 'listRequests',
      method: 'GET',
      path: '/v1/requests',
      summary: 'List the latest requests, oldest first',
      query: queries.requests,
      responseSchema: 'Requests',
    },
    (mock, { query }) => plain<'Requests'>(mock.received(validateInput('query', query, queries.requests))),
  ),
  route(
    {
      id: 'getResult',
      method: 'GET',
      path: '/v1/result',
      summary: 'Wait until the result is passed or failed, or until the timeout',
      query: queries.result,
      responseSchema: 'Result',
    },
    async (mock, { query, signal }) => {
      const { timeout_ms = 0 } = validateInput('query', query, queries.result);
      return plain<'Result'>(await mock.waitForResult(timeout_ms, signal));
    },
  ),
  route(
    {
      id: 'getOpenApi',
      method: 'GET',
      path: '/v1/openapi.json',
      summary: 'Get this document',
      responseSchema: 'OpenApi',
    },
    () => describeRoutes(routes),
  ),
];
