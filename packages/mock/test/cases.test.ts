import { loadCases, planDelivery, requestBytes, responseBytes } from '@parsec-conformance/cases';
import { ParsecClient } from 'parsec-node-client';
import { decodeMessage, encodeRequest } from '@parsec-conformance/codec';
import { createMock } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { direct } from './helpers/frames.js';
import { started } from './helpers/program.js';

const about = { title: 'A case', level: 'required', rule: 'It has one.' };
const random = (size: number, random_bytes: string, more = {}) => ({
  call: { operation: 'PsaGenerateRandom', arguments: { size } },
  response: { body: { random_bytes } },
  ...more,
});

function askRandom(mock: ReturnType<typeof createMock>, size: number) {
  const body = { size };
  const reply = mock.handle(
    encodeRequest({ operation: 'PsaGenerateRandom', provider: 1, auth: direct('conformance'), body }),
  );
  return reply && decodeMessage(reply, 'response').body?.['random_bytes'];
}

describe('serving cases', () => {
  it('lets a real client discover the service that a case describes, and then make its call', async () => {
    const discovery = { ListProviders: { body: { providers: [{ id: 3 }, { id: 0 }] } } };
    const step = random(2, 'abcd', { request: { provider: 3 }, delivery: { piece_bytes: 9, gap_ms: 1 } });
    const mock = await started({
      tests: [{ id: 'mine/tpm', ...about, client: { provider: 'auto' }, discovery, ...step }],
    });
    const client = await ParsecClient.connect({ endpoint: mock.endpoint, application: 'conformance' });
    expect(Buffer.from(await client.generateRandom(2)).toString('hex')).toBe('abcd');
    expect(mock.result().state).toBe('passed');
    expect(mock.received().requests.map(({ outcome }) => outcome)).toContain('discovery');
  });

  it('answers the steps of a case in turn', () => {
    const tests = [{ id: 'mine/steps', ...about, steps: [random(1, '01', { repeat: 2 }), random(1, '02')] }];
    const [bag, ordered] = [createMock({ tests }), createMock({ tests, mode: 'sequential' })];
    expect([1, 1, 1, 1].map((size) => askRandom(bag, size))).toEqual(['01', '01', '02', '02']);
    expect([1, 1, 1, 1].map((size) => askRandom(ordered, size))).toEqual(['01', '01', '02', undefined]);
  });

  it('keeps steps in order in a sequence, and passes over a request that the client may leave out', () => {
    const tests = [
      { id: 'mine/a', ...about, ...random(9, '09', { request: { sent: 'optional' } }) },
      { id: 'mine/b', ...about, steps: [random(1, '01'), random(2, '02')] },
    ];
    const mock = createMock({ tests, mode: 'sequential' });
    expect([2, 1, 9, 2].map((size) => askRandom(mock, size))).toEqual([undefined, '01', undefined, '02']);
  });

  it('serves every shipped case as it is written', () => {
    const mock = createMock({ cases: ['shipped'], mode: 'remote_control', uid: 1234 });
    for (const { id, steps } of loadCases()) {
      mock.select({ test: id, ordered: true });
      for (const step of steps.filter(({ request }) => request.sent !== 'never')) {
        const request = requestBytes(step, 1234);
        const frame = responseBytes(
          step.call.operation,
          step.response,
          decodeMessage(request, 'request').header,
        );
        const expected = Buffer.concat(planDelivery(frame, step.delivery).map(({ bytes }) => bytes));
        for (let turn = 0; turn < step.repeat; turn += 1)
          expect(mock.handle(request)?.equals(expected), id).toBe(true);
      }
      expect(mock.result().state, id).toBe('passed');
    }
  });
});
