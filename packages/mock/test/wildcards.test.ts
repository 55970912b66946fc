import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { formatTestFile, generateTests } from '@parsec-conformance/cases';
import { decodeMessage, encodeRequest, type RequestInput } from '@parsec-conformance/codec';
import { createMock } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { direct, ping } from './helpers/frames.js';

const any = { match: 'any' };
const ecdsa = (hash_alg: unknown) => ({ ecdsa: { hash_alg } });
const body = { key_name: 'k', alg: ecdsa('SHA_256'), hash: '00ff' };
const header = { opcode: 'PsaSignHash', provider: 1, auth_type: 1 };

function signSpec(request: object, name = 'sign', response = {}) {
  return {
    spec: {
      name,
      request: { header, body, auth: { type: 'direct', app_name: 'app' }, ...request },
      response: { header: { opcode: 'PsaSignHash' }, body: { signature: { text: name } }, ...response },
    },
  };
}

const sign = (changes: Partial<RequestInput> = {}) =>
  encodeRequest({ operation: 'PsaSignHash', provider: 1, auth: direct('app'), body, ...changes });
const signer = (response?: Buffer) => response?.subarray(38).toString();

/** A mock that serves the file that `generate` makes of a spec. */
function generated(spec: object, options = {}) {
  const folder = testFolder();
  writeFileSync(join(folder, 'a.spec.yaml'), JSON.stringify(spec));
  const [test] = generateTests([folder], { uid: 0 });
  writeFileSync(join(folder, 'a.test.yaml'), formatTestFile(test));
  return createMock({ testFolder: folder, onWarning: expect.fail, ...options });
}

const inline = (spec: object, options = {}) => createMock({ tests: [spec], ...options });

describe.each([inline, generated])('a spec that is $name', (load) => {
  it('matches exactly the requests that differ from it only in its wildcards', () => {
    const flags = fc.record({
      provider: fc.boolean(),
      name: fc.boolean(),
      hashAlg: fc.boolean(),
      hash: fc.boolean(),
      app: fc.boolean(),
    });
    const property = fc.property(flags, fc.array(flags, { minLength: 8 }), (wild, requests) => {
      const mock = load(
        signSpec({
          header: { ...header, provider: wild.provider ? any : 1 },
          body: {
            key_name: wild.name ? any : 'k',
            alg: ecdsa(wild.hashAlg ? any : 'SHA_256'),
            hash: wild.hash ? any : '00ff',
          },
          auth: { type: 'direct', app_name: wild.app ? any : 'app' },
        }),
        { match: 'meaning' },
      );
      for (const changed of requests) {
        const request = sign({
          provider: changed.provider ? 2 : 1,
          body: {
            key_name: changed.name ? '' : 'k',
            alg: ecdsa(changed.hashAlg ? 'SHA_384' : 'SHA_256'),
            hash: changed.hash ? 'ab' : '00ff',
          },
          auth: direct(changed.app ? 'other' : 'app'),
        });
        const shouldMatch = Object.keys(changed).every((field) => wild[field] || !changed[field]);
        expect(mock.handle(request) !== undefined).toBe(shouldMatch);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("echoes the request's provider only if it names none and matching is by meaning", () => {
    const providerOf = (spec: object, options = {}, provider = 1) =>
      load(spec, options).handle(sign({ provider }))[10];
    expect(providerOf(signSpec({}))).toBe(0);
    expect(providerOf(signSpec({}), { match: 'meaning' })).toBe(1);
    expect(providerOf(signSpec({ header: { ...header, provider: any } }), {}, 3)).toBe(3);
    expect(providerOf(signSpec({}, 'a', { header: { opcode: 4, provider: 0 } }), { match: 'meaning' })).toBe(
      0,
    );
  });

  it.each([
    [{ cut_at: 10 }, ping.response.subarray(0, 10)],
    [{ cut_at: -1 }, ping.response.subarray(0, -1)],
    [
      { cut_at: -1, padding: { text: 'xy' } },
      Buffer.concat([ping.response.subarray(0, -1), Buffer.from('xy')]),
    ],
  ])('is cut and padded once, by %j', (delivery, expected) => {
    const response = { header: { opcode: 'Ping' }, body: { wire_protocol_version_maj: 1 }, delivery };
    expect(
      load({ spec: { name: 'a', request: { header: { opcode: 'Ping' } }, response } }).handle(ping.request),
    ).toEqual(expected);
  });
});

describe('wildcards', () => {
  it('can stand for the whole body or all credentials, but not for a malformed body or another operation', () => {
    const mock = inline(signSpec({ body: any, auth: any }));
    expect(signer(mock.handle(sign({ body: {}, auth: { type: 'unix_peer', uid: 5 } })))).toBe('sign');
    expect(mock.handle(sign({ header: { opcode: 5 } }))).toBeUndefined();
    expect(mock.handle(sign().fill(0xff, 36))).toBeUndefined();
  });

  it('keep the kind of an algorithm and of credentials', () => {
    const mock = inline(
      signSpec({ body: { ...body, alg: ecdsa(any) }, auth: { type: 'direct', app_name: any } }),
    );
    expect(
      mock.handle(sign({ body: { ...body, alg: { rsa_pss: { hash_alg: 'SHA_256' } } } })),
    ).toBeUndefined();
    expect(mock.handle(sign({ auth: { type: 'jwt_svid', token: 'app' } }))).toBeUndefined();
  });

  it('yield to an exact test, and among themselves to the last', () => {
    const tests = [
      signSpec({}, 'exact'),
      signSpec({ body: any }, 'wide'),
      signSpec({ body: { ...body, hash: any } }, 'narrow'),
    ];
    const mock = createMock({ tests });
    const answers = [body, { ...body, hash: '01' }, {}].map((one) =>
      signer(mock.handle(sign({ body: one }))),
    );
    expect([answers, mock.result().state]).toEqual([['exact', 'narrow', 'wide'], 'passed']);
  });

  it('answer in turn in a sequence', () => {
    const mock = createMock({
      mode: 'sequential',
      tests: [signSpec({ body: any }, 'a'), signSpec({ body: any }, 'b')],
    });
    expect([1, 2, 3].map(() => signer(mock.handle(sign())))).toEqual(['a', 'b', undefined]);
  });

  it('are left out of the differences', () => {
    const mock = inline(signSpec({ body: { ...body, hash: any } }));
    mock.handle(sign({ body: { ...body, key_name: 'x', hash: '01' } }));
    expect(mock.result().mismatches[0].nearest.differences).toEqual([
      { path: 'body.key_name', expected: 'k', actual: 'x' },
    ]);
  });

  it.each([
    [{ body: { hsh: any } }, 'body.hsh: no such field'],
    [{ body: { hash: { match: 'all' } } }, 'expected {match: any}'],
    [{ header: { ...header, opcode: any } }, 'header.opcode: cannot be a wildcard'],
    [{ header: { opcode: 4 }, auth: { type: 'direct', app_name: any } }, 'auth_type: must be the number'],
    [{ header: { ...header, content_length: 1 }, body: any }, 'announces a frame'],
  ])('%j is refused', (request, message) => expect(() => inline(signSpec(request))).toThrow(message));
});

it('the default response echoes the provider when matching is by meaning', () => {
  const mock = inline(signSpec({}), {
    suite: { mode: 'hashbag', match: 'meaning', default_response: 'sign' },
  });
  expect(decodeMessage(mock.handle(sign({ provider: 2 })), 'response').header.provider).toBe(2);
});
