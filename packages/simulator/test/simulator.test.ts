import fc from 'fast-check';
import { decodeMessage, encodeFrame, encodeRequest, headerBytes, statuses } from '@parsec-conformance/codec';
import { describe, expect, test } from 'vitest';
import { createSimulator } from '../src/index.js';
import { frameOf } from './comparison/twin.js';
import { applyEdit, attributes, edit } from './comparison/values.js';
import { callerOf, direct, ecdsa, signingKey } from './helpers.js';

const key = { key_name: 'k', attributes: signingKey };
const signing = { key_name: 'k', alg: ecdsa, hash: '11'.repeat(32) };

test("an application neither sees nor uses another's keys, and an admin deletes them", () => {
  const simulator = createSimulator({ admins: ['root'] });
  const [alice, bob, root] = ['alice', 'bob', 'root'].map((name) => callerOf(simulator, direct(name)));
  expect(alice('PsaGenerateKey', key).status).toBe('Success');
  expect(bob('ListKeys').keys).toEqual([]);
  expect(root('PsaSignHash', signing).status).toBe('PsaErrorDoesNotExist');
  expect(bob('PsaGenerateKey', key).status).toBe('Success');
  const { signature } = alice('PsaSignHash', signing);
  expect(bob('PsaVerifyHash', { ...signing, signature }).status).toBe('PsaErrorInvalidSignature');

  expect(bob('DeleteClient', { client: 'alice' }).status).toBe('AdminOperation');
  expect(root('ListClients').clients).toEqual(['alice', 'bob']);
  expect(root('DeleteClient', { client: 'alice' }).status).toBe('Success');
  expect(simulator.listKeys()).toMatchObject([{ application: 'bob', name: 'k' }]);
});

test('a refusal says why', () => {
  const simulator = createSimulator({ keys: [{ application: 'alice', name: 'k', attributes: signingKey }] });
  const request = frameOf(direct('alice'), 'PsaSignHash', {
    ...signing,
    alg: { ecdsa: { hash_alg: 'SHA_384' } },
  });
  expect(simulator.respond(request)).toMatchObject({
    status: 1133,
    reason: "the key's policy is ecdsa with SHA_256, not ecdsa with SHA_384",
  });
});

describe('Unix peer credentials', () => {
  const own = process.geteuid!();
  test.each([
    { peerUids: undefined, uid: own, status: 'Success' },
    { peerUids: undefined, uid: own + 1, status: 'AuthenticationError' },
    { peerUids: [own + 1], uid: own + 1, status: 'Success' },
    { peerUids: [own + 1], uid: own, status: 'AuthenticationError' },
    { peerUids: 'any' as const, uid: 2 ** 32 - 1, status: 'Success' },
  ])('with peerUids $peerUids, uid $uid gets $status', ({ peerUids, uid, status }) => {
    const simulator = createSimulator({ authenticator: 'unix_peer', peerUids });
    expect(callerOf(simulator, { type: 'unix_peer', uid })('PsaGenerateKey', key).status).toBe(status);
    expect(simulator.listKeys().map(({ application }) => application)).toEqual(
      status === 'Success' ? [`${uid}`] : [],
    );
  });
});

describe('frames', () => {
  const request = frameOf(direct('alice'), 'PsaGenerateKey', key);

  test('every start of a frame is waited for, and refused if nothing follows', () => {
    const simulator = createSimulator();
    for (let length = 0; length < request.length; length += 1) {
      const start = request.subarray(0, length);
      expect([simulator.isComplete(start), simulator.respond(start).status]).toEqual([false, 15]);
    }
    expect([simulator.isComplete(request), simulator.listKeys()]).toEqual([true, []]);
  });

  test('a body past the limit is refused from its header', () => {
    const header = (content_length: number) =>
      encodeRequest({ operation: 'Ping', header: { content_length } }).subarray(0, headerBytes);
    const { isComplete, respond } = createSimulator();
    expect([isComplete(header(2 ** 20)), isComplete(header(2 ** 20 + 1))]).toEqual([false, true]);
    expect(respond(header(2 ** 20 + 1)).status).toBe(20);
  });

  // The statuses are those of service 1.5.0.
  test.each([
    { about: 'an unknown group in a message without fields', opcode: 1, body: '7b08017c', status: 0 },
    { about: 'a group that ends as another', opcode: 1, body: '7b74', status: 7 },
    { about: 'a known field of another wire type', opcode: 9, body: '0a00', status: 7 },
  ])('$about gets status $status', ({ opcode, body, status }) => {
    const frame = encodeFrame({ header: { opcode }, body: Buffer.from(body, 'hex') });
    expect(createSimulator().respond(frame).status).toBe(status);
  });

  test('any damaged request gets one valid frame, and a refusal changes no key', () => {
    const imports = fc.record({
      key_name: fc.constant('k'),
      attributes,
      data: fc.uint8Array({ minLength: 32, maxLength: 32 }),
    });
    const property = fc.property(imports, fc.array(edit, { maxLength: 3 }), (body, edits) => {
      const simulator = createSimulator();
      const { bytes, status } = simulator.respond(
        edits.reduce(applyEdit, frameOf(direct('a'), 'PsaImportKey', body)),
      );
      expect(decodeMessage(bytes, 'response').header.status).toBe(status);
      expect(status).not.toBe(statuses.PsaErrorGenericError);
      if (status !== 0) expect(simulator.listKeys()).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
