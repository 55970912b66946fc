import { readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { format, resolveConfig } from 'prettier';
import { describe, expect, it } from 'vitest';
import { repository, testFolder } from '../../../test/helpers/cli.js';
import { parseControlAddress } from '../src/control/address.js';
import { exchange, exportOf, inline, ping, testText, writeTests } from './helpers/frames.js';
import { type Call, callApi, started } from './helpers/program.js';

const documentPath = join(repository, 'docs/mock-control.openapi.json');
const openApi = JSON.parse(readFileSync(documentPath, 'utf8'));
const ajv = new Ajv2020({ strict: false }).addSchema(openApi, 'api');
const [a, b] = [exportOf('a'), exportOf('b')];

function expectToFit(part: { content: Record<string, { schema: { $ref: string } }> }, value: unknown) {
  ajv.validate(`api${part.content['application/json']?.schema.$ref}`, value);
  expect(ajv.errors).toBeNull();
}

/** Every call made through this is checked against the published document. */
async function controlled(control?: string | number, simulate = false) {
  const outer = testFolder();
  const folder = writeTests(join(outer, 'tests'), { a, b, ping });
  const suite = { mode: 'remote_control' as const, groups: [{ name: 'keys', tests: ['a', 'b'] }] };
  const mock = await started({
    testFolder: folder,
    suite,
    simulate,
    control: control ?? join(outer, 'control.sock'),
  });
  async function api(path: string, call: Call = {}) {
    const answer = await callApi(mock.controlAddress!, path, call);
    const method = (call.method ?? (call.body === undefined ? 'GET' : 'POST')).toLowerCase();
    const operation = openApi.paths[path.split('?')[0]!][method];
    expect(Object.keys(operation.responses)).toContain(String(answer.status));
    expectToFit(operation.responses[answer.status], answer.body);
    if (answer.status === 200 && operation.requestBody) expectToFit(operation.requestBody, call.body);
    return answer;
  }
  return { mock, api, folder, outer, send: (request: Buffer) => exchange(mock.socketPath, request) };
}

describe('the OpenAPI document', () => {
  it('is the one that the mock serves (vitest -u writes it)', async () => {
    const { mock } = await controlled();
    const { body } = await callApi(mock.controlAddress!, '/v1/openapi.json');
    const text = await format(JSON.stringify(body), {
      ...(await resolveConfig(documentPath)),
      parser: 'json',
    });
    await expect(text).toMatchFileSnapshot(documentPath);
  });

  it('lists operations that all answer as it says', async () => {
    const { api } = await controlled(undefined, true);
    const attributes = {
      key_type: 'aes',
      key_bits: 128,
      key_policy: { key_usage_flags: {}, key_algorithm: 'none' },
    };
    const addKey = { application: 'app', name: 'k', attributes };
    const bodies: Record<string, unknown> = {
      loadTests: { file: 'a.test.yaml' },
      select: { test: 'a' },
      addKey,
    };
    const operations = Object.entries<object>(openApi.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, { operationId }]) => ({ path, method, operationId })),
    );
    expect(operations).toHaveLength(11);
    for (const { path, method, operationId } of operations) {
      expect((await api(path, { method: method.toUpperCase(), body: bodies[operationId] })).status).toBe(200);
    }
  });
});

describe('driving the mock', () => {
  it('selects a group, and ends a long poll when its last request has come', async () => {
    const { api, send } = await controlled();
    expect((await api('/v1/select', { body: { group: 'keys' } })).body.active).toEqual(['a', 'b']);
    const poll = api('/v1/result?timeout_ms=600000');
    expect(await send(b.request)).toEqual(b.response);
    expect((await api('/v1/result?timeout_ms=20')).body).toMatchObject({ state: 'pending', awaited: ['a'] });
    await send(a.request);
    expect((await poll).body).toEqual({
      state: 'passed',
      matched: 2,
      unmatched: 0,
      awaited: [],
      mismatches: [],
    });
  });

  it('ends a long poll on a mismatch, naming the field', async () => {
    const { api, send } = await controlled();
    await api('/v1/select', { body: { test: 'a' } });
    const poll = api('/v1/result?timeout_ms=600000');
    await send(b.request);
    const differences = [{ path: 'body.key_name', expected: 'a', actual: 'b' }];
    expect((await poll).body).toMatchObject({
      state: 'failed',
      mismatches: [{ nearest: { test: 'a', differences } }],
    });
  });

  it('closes while a long poll waits', async () => {
    const { api, mock } = await controlled();
    const poll = callApi(mock.controlAddress!, '/v1/result?timeout_ms=600000').catch(() => undefined);
    await api('/v1/status');
    await mock.close();
    expect((await poll)?.body.state ?? 'pending').toBe('pending');
  });

  it('lists what was received, from a given number on, until a reset', async () => {
    const { api, send } = await controlled();
    await api('/v1/select', { body: { tests: ['a', 'ping'] } });
    for (const request of [a.request, Buffer.from('junk'), ping.request]) await send(request);
    expect((await api('/v1/requests')).body.requests).toMatchObject([
      { number: 1, outcome: 'matched', test: 'a', request: { body: { key_name: 'a' } } },
      { number: 2, outcome: 'unmatched', hex: '6a756e6b' },
      { number: 3, test: 'ping' },
    ]);
    expect((await api('/v1/requests?after=1&limit=1')).body.requests).toMatchObject([{ number: 2 }]);
    expect((await api('/v1/reset', { method: 'POST' })).body.active).toEqual([]);
    expect((await api('/v1/requests')).body.requests).toEqual([]);
  });

  it('loads documents, text and a new file, all of which a reset drops', async () => {
    const { api, send, folder } = await controlled();
    const [c, d, e] = [exportOf('c'), exportOf('d'), exportOf('e')];
    writeTests(folder, { e });
    for (const body of [
      { documents: inline({ c }) },
      { text: testText(d), name: 'd' },
      { file: 'e.test.yaml' },
    ]) {
      expect((await api('/v1/tests', { body })).body.loaded).toHaveLength(1);
    }
    await api('/v1/select', { body: { tests: ['c', 'd', 'e'], ordered: true } });
    for (const { request, response } of [c, d, e]) expect(await send(request)).toEqual(response);
    await api('/v1/reset', { method: 'POST' });
    expect((await api('/v1/tests')).body.tests).toEqual([{ name: 'a' }, { name: 'b' }, { name: 'ping' }]);
  });

  it('serves a loaded test at once in a hashbag', async () => {
    const mock = await started({ control: 0, tests: inline({ a }) });
    await callApi(mock.controlAddress!, '/v1/tests', { body: { documents: inline({ b }) } });
    for (const { request, response } of [a, b])
      expect(await exchange(mock.socketPath, request)).toEqual(response);
  });

  it('explains a bad call, and changes nothing', async () => {
    const { api, mock } = await controlled();
    const refusals: [string, Call, number, string][] = [
      ['/v1/select', { body: { test: 'pong' } }, 404, 'Did you mean \\"ping\\"?'],
      ['/v1/select', { body: { test: 'a', group: 'keys' } }, 400, 'exactly one of'],
      ['/v1/select', { body: '{"test":' }, 400, 'not valid JSON'],
      ['/v1/select', { body: 'null' }, 400, 'expected object'],
      ['/v1/result?timeout_ms=soon', {}, 400, 'timeout_ms'],
      ['/v1/status?x=1', {}, 400, 'no such field'],
      [
        '/v1/tests',
        { body: { documents: [...inline({ c: a }), { spec: { name: 'bad' } }] } },
        400,
        'documents[1]',
      ],
      [
        '/v1/tests',
        { body: `{"documents":[{"a":${'['.repeat(50_000)}${']'.repeat(50_000)}}]}` },
        400,
        'nest',
      ],
      ['/v1/tests', { body: { file: 'none.test.yaml' } }, 400, 'has no file'],
      ['/v1/tests', { body: { text: 'x'.repeat(17 << 20) } }, 413, 'over the limit'],
    ];
    for (const [path, call, status, words] of refusals) {
      const answer = await api(path, call);
      expect([answer.status, JSON.stringify(answer.body)]).toEqual([status, expect.stringContaining(words)]);
    }
    expect((await callApi(mock.controlAddress!, '/v1/reset')).status).toBe(405);
    expect((await callApi(mock.controlAddress!, '/status')).body.remedy).toContain('/v1/status');
    expect([mock.tests.length, mock.activeTests.length]).toEqual([3, 0]);
  });
});

describe('who may call', () => {
  it('is the owner of the socket, or this machine', async () => {
    expect(statSync((await controlled()).mock.controlAddress!).mode & 0o777).toBe(0o600);
    const { controlAddress } = (await controlled(0)).mock;
    expect(controlAddress).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect((await fetch(`${controlAddress}/v1/reset`, { method: 'POST' })).status).toBe(200);
  });

  it.each([
    [{ origin: 'https://example.test' }, 403],
    [{ origin: 'null' }, 403],
    [{ 'sec-fetch-site': 'cross-site' }, 403],
    [{ host: 'rebound.example.test' }, 403],
    [{ host: 'localhost.example.test:80' }, 403],
    [{ 'content-type': 'text/plain' }, 415],
    [{ 'content-type': 'application/x-www-form-urlencoded' }, 415],
  ])('is not a page, which sends %j', async (headers, status) => {
    const { api, mock } = await controlled(0);
    const answer = await api('/v1/select', { body: { test: 'a' }, headers });
    expect(answer.status).toBe(status);
    expect(Object.keys(answer.headers).join()).not.toContain('access-control');
    expect(mock.activeTests).toEqual([]);
  });

  it('cannot read a file outside the test folder, nor learn whether one is there', async () => {
    const { api, folder, outer } = await controlled();
    writeTests(join(outer, 'tests-too'), { outside: ping });
    writeFileSync(join(outer, 'outside.test.yaml'), testText(ping));
    symlinkSync(join(outer, 'outside.test.yaml'), join(folder, 'link.test.yaml'));
    symlinkSync(outer, join(folder, 'up'));
    const files = ['../outside.test.yaml', '../absent', '../tests-too/outside.test.yaml', 'link.test.yaml'];
    for (const file of [...files, 'up/outside.test.yaml', 'up/absent', join(outer, 'outside.test.yaml')]) {
      expect((await api('/v1/tests', { body: { file } })).status, file).toBe(403);
    }
  });
});

it.each([
  [8080, { host: '127.0.0.1', port: 8080 }],
  [':8080', { host: '127.0.0.1', port: 8080 }],
  ['tcp://localhost:80', { host: 'localhost', port: 80 }],
  ['[::1]:80', { host: '::1', port: 80 }],
  ['control.sock', { path: 'suites/control.sock' }],
  ['./8080', { path: 'suites/8080' }],
  ['unix:///run/c.sock', { path: '/run/c.sock' }],
])('reads the address %j', (written, address) => {
  expect(parseControlAddress(written, 'suites')).toEqual(address);
});
