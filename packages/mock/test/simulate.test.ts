// How the mock and the simulator fit together. The simulator's own answers are tested in its package.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ParsecClient } from 'parsec-node-client';
import { decodeHeader, encodeRequest, statuses } from '@parsec-conformance/codec';
import { createMock } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { direct, exchange, ping } from './helpers/frames.js';
import { callApi, runProgram, started, startProgram } from './helpers/program.js';

const attributes = {
  key_type: 'raw_data',
  key_bits: 16,
  key_policy: { key_usage_flags: { export: true }, key_algorithm: 'none' },
};
const key = (name: string, application: string | number = 'app') => ({
  application,
  name,
  attributes,
  data: 'abcd',
});
const connect = (endpoint: string, options = {}) =>
  ParsecClient.connect({ endpoint, application: 'app', ...options });
const any = { match: 'any' };

function spec(name: string, opcode: string, response: object) {
  return { spec: { name, request: { header: { opcode, provider: 1 }, body: any, auth: any }, response } };
}

describe('with the simulator', () => {
  it('one call can be made to fail once or to stall, while the rest work', async () => {
    const fails = spec('fails', 'PsaExportKey', {
      header: { opcode: 'PsaExportKey', status: 'PsaErrorHardwareFailure' },
    });
    const stalls = spec('stalls', 'PsaDestroyKey', {
      header: { opcode: 'PsaDestroyKey' },
      delivery: { cut_at: 0, then: 'leave_open' },
    });
    const mock = await started({ simulate: { keys: [key('k')] }, tests: [fails, stalls] });
    const client = await connect(mock.endpoint);
    await expect(client.destroyKey('k', { signal: AbortSignal.timeout(300) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });

    mock.select({ test: 'fails', ordered: true });
    expect([await client.generateRandom(3), mock.result().state]).toMatchObject([{ length: 3 }, 'pending']);
    await expect(client.exportKey('k')).rejects.toMatchObject({ status: statuses.PsaErrorHardwareFailure });
    expect((await client.exportKey('k')).toString('hex')).toBe('abcd');
    expect(mock.result()).toMatchObject({ state: 'passed', matched: 1, unmatched: 0 });
  });

  it("a case's own discovery answer comes first, and the simulator gives the others", async () => {
    const discovery = { ListOpcodes: { body: { opcodes: [13] } } };
    const one = {
      id: 'a/b',
      title: 'T',
      level: 'required',
      rule: 'R',
      discovery,
      call: { operation: 'ListKeys' },
    };
    const mock = await started({ simulate: true, tests: [one] });
    expect(await (await connect(mock.endpoint)).listOpcodes()).toEqual([13]);
    expect(mock.received().requests.map(({ outcome }) => outcome)).toEqual([
      'simulated',
      'simulated',
      'discovery',
    ]);
  });

  const large = encodeRequest({
    operation: 'PsaHashCompute',
    provider: 1,
    auth: direct('app'),
    body: { alg: 'SHA_256', input: Buffer.alloc(2 << 20) },
  });
  it.each([
    ['a wrong magic number', Buffer.from(ping.request).fill(1, 0, 1), 'InvalidHeader'],
    ['the header of a large request', large.subarray(0, 36), 'BodySizeExceedsLimit'],
    [
      "a header past the mock's own limit",
      Buffer.from(large.subarray(0, 36)).fill(0xff, 22, 26),
      'BodySizeExceedsLimit',
    ],
  ])('%s gets its status at once', async (_, bytes, status) => {
    const mock = await started({ simulate: true, stallMs: Infinity });
    expect(decodeHeader(await exchange(mock.socketPath, bytes)).status).toBe(statuses[status]);
    expect(mock.received().requests).toMatchObject([
      { outcome: 'simulated', status: statuses[status], reason: expect.any(String) },
    ]);
  });

  it('a test can still match a request that the service would find too large', async () => {
    const tests = [
      spec('large', 'PsaHashCompute', { header: { opcode: 'PsaHashCompute' }, body: { hash: '01' } }),
    ];
    const mock = await started({ simulate: true, tests });
    expect(decodeHeader(await exchange(mock.socketPath, large)).status).toBe(0);
  });

  it("a client may claim the mock's uid, and no other", () => {
    const mock = createMock({ simulate: { authenticator: 'unix_peer' }, uid: 7 });
    const statusOf = (uid: number) =>
      decodeHeader(mock.handle(encodeRequest({ operation: 'ListKeys', auth: { type: 'unix_peer', uid } })))
        .status;
    expect([7, 8].map(statusOf)).toEqual([0, statuses.AuthenticationError]);
  });

  it('a default response is refused, since it would never be sent', () => {
    const tests = [spec('a', 'PsaDestroyKey', { header: { opcode: 3 } })];
    expect(() =>
      createMock({ simulate: true, tests, suite: { mode: 'hashbag', default_response: 'a' } }),
    ).toThrow('default_response');
  });
});

describe('the control API', () => {
  it.each([
    ['DELETE', '/v1/keys'],
    ['POST', '/v1/reset'],
  ])('adds and lists keys, and %s %s restores the preloaded ones', async (method, path) => {
    const mock = await started({ simulate: { keys: [key('first')] }, control: join(testFolder(), 'c.sock') });
    const names = async () =>
      (await callApi(mock.controlAddress, '/v1/keys')).body.keys.map(({ name }) => name);
    const client = await connect(mock.endpoint);
    await client.destroyKey('first');
    expect((await callApi(mock.controlAddress, '/v1/keys', { body: key('second') })).status).toBe(200);
    expect((await callApi(mock.controlAddress, '/v1/keys', { body: key('second') })).status).toBe(400);
    expect([await names(), (await client.exportKey('second')).toString('hex')]).toEqual([['second'], 'abcd']);
    await callApi(mock.controlAddress, path, { method });
    expect(await names()).toEqual(['first']);
  });

  it('says when there is no simulator', async () => {
    const mock = await started({ control: join(testFolder(), 'c.sock') });
    expect(await callApi(mock.controlAddress, '/v1/keys')).toMatchObject({
      status: 409,
      body: { remedy: 'Start it with --simulate.' },
    });
  });
});

describe('parsec-mock --simulate', () => {
  it('needs no test folder, takes a file that flags override, and logs why it refused', async () => {
    const folder = testFolder();
    const uid = process.geteuid();
    writeFileSync(
      join(folder, 's.yaml'),
      JSON.stringify({ authenticator: 'direct', peer_uids: 'any', keys: [key('k', uid)] }),
    );
    const program = await startProgram(folder, [
      '--simulate',
      's.yaml',
      '--authenticator',
      'unix_peer',
      '--admin',
      String(uid),
    ]);
    const client = await connect(`unix:${program.socketPath}`);
    expect(await client.listClients()).toEqual([String(uid)]);
    await expect(client.exportKey('\x1b[2J')).rejects.toMatchObject({ status: 1140 });
    const { stdout, stderr } = await program.stop();
    expect(stderr).toContain('protects no key');
    expect(stdout).toMatch(/#4 simulated PsaExportKey: 1140 \(\w+\): \w/);
    expect(stdout).not.toContain('\x1b');
  });

  it.each([
    [['--admin', 'a'], 'Add --simulate'],
    [['--simulate', 'absent.yaml'], 'Cannot read absent.yaml'],
    [['--simulate', '--peer-uid', 'me'], 'whole number'],
  ])('refuses %j', async (args, message) => {
    expect(await runProgram(testFolder(), args)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
