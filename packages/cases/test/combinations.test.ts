import { describe, expect, it } from 'vitest';
import { compileCases, parseYaml, substituteOperations } from '../src/index.js';

const head = { id: 't/one', title: 'T', level: 'required', rule: 'R' };
const compile = (fields: object) =>
  compileCases(parseYaml(JSON.stringify({ ...head, ...fields }), 'f.yaml'))[0];
const call = { operation: 'PsaDestroyKey', arguments: { key_name: 'k' } };
const direct = (application: string) => ({ type: 'direct', application });
const svid = (token: string) => ({ type: 'jwt_svid', token });

describe('a change', () => {
  const steps = [{}, { change: { provider: 3 } }, { change: { auth: direct('b') } }, {}];
  const expected = [
    { provider: [1], auth: [direct('conformance')] },
    { provider: [3], auth: [direct('conformance')] },
    { provider: [3], auth: [direct('b')] },
    { provider: [3], auth: [direct('b')] },
  ];

  it('lasts, and leaves the other setting alone', () => {
    const compiled = compile({ steps: steps.map((step) => ({ ...step, call })) });
    expect(compiled.steps.map(({ request }) => request)).toMatchObject(expected);
  });

  it.each([['any'], [[{ call }]]])('is kept on the substitute %j', (substitutes) => {
    const written = compile({
      steps: steps.map((step) => ({ ...step, call: { operation: 'Ping' }, substitutes })),
    });
    const { testCase } = substituteOperations(written, ['PsaDestroyKey']);
    expect(testCase.steps.map(({ request }) => request)).toMatchObject(expected);
    expect(testCase.steps.map(({ change }) => change)).toEqual(steps.map(({ change }) => change));
  });
});

it('expects the token that the Workload API served last', () => {
  const { steps } = compile({
    client: { workload_api: 'served', auth: svid('a') },
    steps: [{ call }, { call, workload_api: { tokens: ['b', 'c'] } }, { call }],
  });
  expect(steps.map(({ request }) => request.auth)).toEqual([[svid('a')], [svid('b')], [svid('b')]]);
});

const both = (more: object, reply_order = [1, 2]) => ({
  concurrent: { reply_order },
  steps: [{ call }, { call, ...more }],
});
const stopped = { call, reading: { stop_at: 36 }, outcome: { error: 'any' } };

it.each([
  [{ call, change: { provider: 2 } }, /change.*before the first call/],
  [{ steps: [{ call }, { call, change: {} }] }, /expected provider, auth or both/],
  [{ call, service: 'absent', response: {} }, /response.*while the service is absent/],
  [{ call, reading: { stop_at: 36 } }, /outcome.*stops reading/],
  [{ ...stopped, reading: { stop_at: 35 } }, /stop_at/],
  [{ ...stopped, delivery: { delay_ms: 1 } }, /delay_ms.*replies at once/],
  [{ ...stopped, reading: { stop_at: 37 }, substitutes: 'any' }, /offsets fit one request only/],
  [{ call, client: { workload_api: 'served' } }, /needs a token/],
  [{ call, workload_api: { tokens: [] } }, /needs client.workload_api/],
  [{ call, concurrent: { reply_order: [1] } }, /at least two steps/],
  [both({}, [1, 1]), /each step from 1 to 2 once/],
  [both({}, [1, 2, 3]), /each step from 1 to 2 once/],
  [both({ repeat: 2 }), /repeat.*concurrent case/],
  [both({ call: { operation: 'Ping' } }), /cannot be discovery/],
  [both({ substitutes: 'any' }), /substitutes.*discovery/],
  [both({ substitutes: [{ call, repeat: 2 }] }), /repeat.*concurrent case/],
])('refuses %j', (fields, message) => {
  expect(() => compile(fields)).toThrow(message);
});
