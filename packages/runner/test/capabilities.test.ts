// Each case about hang-ups, outages, concurrent calls, live changes and the Workload API catches a planted bug.
import { loadCases, selectById } from '@parsec-conformance/cases';
import { failurePinOf } from '@parsec-conformance/results';
import { prepareClient } from '@parsec-conformance/targets';
import { describe, expect, it } from 'vitest';
import { checkAdapter } from '../src/adapter-check/index.js';
import { runColumn } from '../src/column.js';
import { editedClient, verdictsOf } from './edited-client.js';

const families = [
  'auth/change',
  'auth/workload-api',
  'delivery/absent',
  'delivery/concurrent',
  'delivery/hang-up',
  'delivery/slow-reader',
  'delivery/timeout/unread-request',
  'discovery/select/provider/changed',
];
const shipped = loadCases();
const casesOf = (patterns: string[]) => selectById(shipped, patterns);

/** Runs `code` once the client has loaded. `wrap` replaces a method with one that is given the original. */
const patched = (code: string) =>
  editedClient([
    'index.js',
    /$/,
    `
    import { Socket } from 'node:net';
    import { ParsecClient as Client } from './client.js';
    import * as errors from './errors.js';
    import { Transport } from './transport.js';
    const wrap = (type, name, wrapper) => {
      const original = type.prototype[name];
      type.prototype[name] = function (...args) {
        return wrapper.call(this, (...changed) => original.apply(this, changed.length ? changed : args), ...args);
      };
    };
    const exchange = (wrapper) => wrap(Transport, 'exchange', wrapper);
    const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    ${code}`,
  ]);

const withToken = (code: string) =>
  patched(`
    const { connect } = Client;
    Client.connect = (options) => { const fetch = options.token; let kept; return connect({ ...options, token: ${code} }); };`);

const bugs: [bug: string, client: () => string, pins: Record<string, string>][] = [
  [
    'takes a request that was not answered in full for a success',
    () => patched('exchange((send) => send().catch(() => Buffer.alloc(0)));'),
    {
      'delivery/hang-up/over-limit': 'unexpected success',
      'delivery/hang-up/no-reply': 'unexpected success',
      'delivery/timeout/unread-request': 'unexpected success',
      'delivery/absent/no-socket': 'unexpected success',
      'delivery/absent/stale-socket': 'unexpected success',
    },
  ],
  [
    'sends what is left of a failed request with the next',
    () =>
      patched(`let left = Buffer.alloc(0);
        exchange((send, request, ...rest) =>
          send({ ...request, body: Buffer.concat([request.body, left]) }, ...rest).catch((error) => {
            left = request.body.subarray(-8);
            throw error;
          }));`),
    { 'delivery/hang-up/next-call': 'wrong request (body) at call 2' },
  ],
  [
    'gives up on a write that cannot finish at once',
    () =>
      patched(`wrap(Socket, 'write', function (write, bytes) {
        if (typeof bytes === 'string') return write();
        this.end(bytes.subarray(0, 500_000));
      });`),
    { 'delivery/slow-reader': 'malformed request + unexpected error' },
  ],
  [
    'repeats its last answer when the service is down',
    () =>
      patched(`let last;
        exchange((send) => send().then((body) => (last = body), () => last));`),
    { 'delivery/absent/after-success': 'unexpected success at call 2' },
  ],
  [
    'remembers that the service was down',
    () =>
      patched(`const down = new Map();
        exchange(async function (send) {
          if (down.has(this.path)) throw down.get(this.path);
          return send().catch((error) => { down.set(this.path, error); throw error; });
        });`),
    {
      'delivery/absent/comes-back': 'no request + unexpected error at call 3',
      'delivery/absent/starts-late': 'no request + unexpected error at call 2',
    },
  ],
  [
    'gives each reply to the call that has waited longest',
    () =>
      patched(`const waiting = [];
        exchange((send) => new Promise((resolve) => {
          waiting.push(resolve);
          const reply = send();
          reply.catch(() => {}).then(() => waiting.shift()(reply));
        }));`),
    {
      'delivery/concurrent/reversed': 'wrong result (random_bytes)',
      'delivery/concurrent/one-refused': 'unexpected status',
      'delivery/concurrent/one-cut': 'unexpected error',
    },
  ],
  [
    'merges equal calls that overlap',
    () =>
      patched(`const pending = new Map();
        exchange((send, request) => {
          const key = JSON.stringify(request);
          if (!pending.has(key)) pending.set(key, send().finally(() => pending.delete(key)));
          return pending.get(key);
        });`),
    { 'delivery/concurrent/same-call': 'no request + wrong result (random_bytes)' },
  ],
  [
    'reads every reply into one buffer',
    () =>
      patched(`const shared = Buffer.alloc(100);
        const reads = [];
        exchange(async (send) => {
          const read = send().then((body) => body.copy(shared));
          reads.push(read);
          const length = await read;
          await Promise.all(reads);
          return Buffer.concat([Buffer.from([10, length - 2]), shared.subarray(2, length)]);
        });`),
    { 'delivery/concurrent/interleaved': 'wrong result (random_bytes)' },
  ],
  [
    'ignores a new provider and new credentials',
    () => patched('Client.prototype.setProvider = Client.prototype.setCredentials = () => {};'),
    {
      'discovery/select/provider/changed/once': 'wrong request (header.provider) at call 2',
      'discovery/select/provider/changed/back': 'wrong request (header.provider) at call 3',
      'auth/change/direct-to-direct': 'wrong request (auth.application) at call 2',
      'auth/change/*-to-unix-peer': 'wrong request (auth) at call 2',
      'auth/change/unix-peer-*': 'wrong request (auth) at call 2',
      'auth/change/direct-to-none': 'wrong request (auth) at call 2',
    },
  ],
  [
    'resets its provider with its credentials',
    () => patched(`wrap(Client, 'setCredentials', function (set) { set(); this.setProvider(1); });`),
    { 'auth/change/keeps-the-rest': 'wrong request (header.provider) at call 2' },
  ],
  [
    'asks for a token for another audience',
    () => editedClient(['workload-api.js', /\[["']parsec["']\]/, '["other"]']),
    {
      'auth/workload-api/token/one': 'no request + unexpected error',
      'auth/workload-api/selected': 'no request + unexpected error',
    },
  ],
  [
    'takes the last of several tokens',
    () => editedClient(['workload-api.js', 'return svids[0]', 'return svids.at(-1)']),
    { 'auth/workload-api/token/first-of-two': 'wrong request (auth.token)' },
  ],
  [
    'asks for a token only once',
    () => withToken('() => (kept ??= fetch())'),
    {
      'auth/workload-api/renewed': 'wrong request (auth.token) at call 2',
      'auth/workload-api/comes-back': 'no request + unexpected error at call 2',
    },
  ],
  [
    'falls back to its uid without a token',
    () =>
      patched(`exchange((send, request, getAuth, signal) =>
        send(request, () => getAuth().catch(() => ({ type: 3, bytes: Buffer.alloc(4) })), signal));`),
    { 'auth/workload-api/no-token': 'wrong request (auth)' },
  ],
];

describe('a client that', () => {
  it.each(bugs)('%s fails', async (_, client, pins) => {
    const expected = Object.entries(pins).flatMap(([pattern, pin]) =>
      casesOf([pattern]).map(({ id }) => [id, pin]),
    );
    const { results } = await runColumn(await prepareClient(client()), casesOf(Object.keys(pins)));
    const found = results.map((result) => [
      result.case,
      result.verdict === 'fail' ? failurePinOf(result) : result,
    ]);
    expect(Object.fromEntries(found)).toEqual(Object.fromEntries(expected));
  });

  it.each([
    [
      'makes its calls one at a time',
      'let last = Promise.resolve(); exchange((send) => (last = last.catch(() => {}).then(() => send())));',
    ],
    [
      'sends its calls in reverse',
      'let wait = 90; exchange((send) => sleep((wait = (wait + 70) % 100)).then(() => send()));',
    ],
    [
      'tries again after a broken connection',
      'exchange((send) => send().catch((error) => { if (error instanceof errors.ServiceError) throw error; return send(); }));',
    ],
  ])('%s passes', async (_, code) => {
    const verdicts = await verdictsOf(patched(code), casesOf(['delivery/concurrent', 'delivery/hang-up']));
    expect(new Set(verdicts.values())).toEqual(new Set(['pass']));
  });
});

it('has a planted bug for every such case', () => {
  const covered = casesOf(bugs.flatMap(([, , pins]) => Object.keys(pins)));
  expect(covered.map(({ id }) => id)).toEqual(casesOf(families).map(({ id }) => id));
});

it('passes the unchanged client on all of them', async () => {
  expect(new Set((await verdictsOf('node', casesOf(families))).values())).toEqual(new Set(['pass']));
});

it('sends an adapter without capabilities only the cases that need none', async () => {
  const adapter = `exec:node ${import.meta.dirname}/adapters/yes-man.js`;
  const verdicts = await verdictsOf(adapter, casesOf(families));
  const unsupported = [...verdicts].flatMap(([id, verdict]) => (verdict === 'unsupported' ? id : []));
  const needing = casesOf(families.filter((family) => /change|workload|concurrent/.test(family)));
  expect(unsupported).toEqual(needing.map(({ id }) => id));
});

it('check-adapter fails a capability that is declared and does not work, and skips one that is not declared', async () => {
  const client = patched(`
    Client.prototype.setProvider = () => {};
    delete Object.getPrototypeOf(Client.prototype).setCredentials;
    // The check of every ordinary case would take most of the time.
    for (const name of Object.getOwnPropertyNames(Client.prototype))
      if (!['constructor', 'setProvider', 'generateRandom', 'destroyKey'].includes(name)) delete Client.prototype[name];`);
  const { checks } = await checkAdapter(client);
  expect(Object.fromEntries(checks.map(({ id, verdict }) => [id, verdict]))).toMatchObject({
    'capability-names': 'pass',
    'change-provider': 'fail',
    'change-auth': 'skipped',
    'concurrent-calls': 'pass',
    'workload-api': 'pass',
  });
});
