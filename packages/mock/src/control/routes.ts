import { validate } from 'parsec-conformance/cases';
import { UserError } from 'parsec-conformance/support';
import type { z } from 'zod';
import type { Mock } from '../mock.js';
import { describeRoutes, type RouteDescription } from './openapi.js';
import { queries, type SchemaName, schemas } from './schemas.js';

export interface Input {
  query: Record<string, unknown>;
  body: unknown;
  /** Aborts when the caller hangs up. */
  signal: AbortSignal;
}

type Answer<Name extends SchemaName> = z.infer<(typeof schemas)[Name]>;

export interface Route extends RouteDescription {
  answer(mock: Mock, input: Input): unknown;
}

/** Ties a route's answer to the schema that it is documented with. */
function route<Name extends SchemaName>(
  description: RouteDescription & { gives: Name },
  answer: (mock: Mock, input: Input) => Answer<Name> | Promise<Answer<Name>>,
): Route {
  return { ...description, answer };
}

export function checked<T>(part: 'body' | 'query', value: unknown, schema: z.ZodType<T>): T {
  return validate({ value, locate: () => part }, schema);
}

function statusOf(mock: Mock): Answer<'Status'> {
  return { mode: mock.settings.mode, active: mock.activeTests.map(({ name }) => name) };
}

/** The types are the same, but for the index signature that zod gives a free-form mapping. */
function plain<Name extends SchemaName>(value: object): Answer<Name> {
  return value as Answer<Name>;
}

export const routes: readonly Route[] = [
  route(
    { id: 'getStatus', method: 'GET', path: '/v1/status', summary: 'What is active', gives: 'Status' },
    statusOf,
  ),
  route(
    { id: 'listTests', method: 'GET', path: '/v1/tests', summary: 'What can be selected', gives: 'Tests' },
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
      takes: 'Loading',
      gives: 'Loaded',
    },
    (mock, { body }) => {
      const { documents, text, file = '', name } = checked('body', body, schemas.Loading);
      const loaded = mock.load(documents ?? text ?? { file }, name);
      if (loaded.length === 0) throw new UserError('The text holds no test.');
      return { loaded };
    },
  ),
  route(
    {
      id: 'select',
      method: 'POST',
      path: '/v1/select',
      summary: 'Make a test, some tests or a group active, and start a new result',
      takes: 'Selection',
      gives: 'Status',
      mayNotFind: true,
    },
    (mock, { body }) => {
      const { test = '', tests = [test], group, ordered } = checked('body', body, schemas.Selection);
      mock.select(group === undefined ? { tests, ordered } : { group, ordered });
      return statusOf(mock);
    },
  ),
  route(
    {
      id: 'reset',
      method: 'POST',
      path: '/v1/reset',
      summary: 'Go back to the start: no selection, no test loaded since, no history',
      gives: 'Status',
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
      summary: 'The latest requests, oldest first',
      query: queries.requests,
      gives: 'Requests',
    },
    (mock, { query }) => plain<'Requests'>(mock.received(checked('query', query, queries.requests))),
  ),
  route(
    {
      id: 'getResult',
      method: 'GET',
      path: '/v1/result',
      summary: 'The result, as soon as it is passed or failed or the time is up',
      query: queries.result,
      gives: 'Result',
    },
    async (mock, { query, signal }) => {
      const { timeout_ms = 0 } = checked('query', query, queries.result);
      return plain<'Result'>(await mock.waitForResult(timeout_ms, signal));
    },
  ),
  route(
    { id: 'getOpenApi', method: 'GET', path: '/v1/openapi.json', summary: 'This document', gives: 'OpenApi' },
    () => describeRoutes(routes),
  ),
];
