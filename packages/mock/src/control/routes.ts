import { UserError } from '@parsec-conformance/support';
import type { Mock } from '../mock.js';
import { keyRoutes } from './key-routes.js';
import { describeRoutes } from './openapi.js';
import { type ControlRoute, plain, type ResponseBody, route, validateInput } from './route.js';
import { queries, schemas } from './schemas.js';

function statusOf(mock: Mock): ResponseBody<'Status'> {
  return { mode: mock.settings.mode, active: mock.activeTests.map(({ name }) => name) };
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
      summary: 'Clear the selection, the history, and the tests and keys added since the start',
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
  ...keyRoutes,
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
