import { describe, expect, it } from 'vitest';
import { compileCases, parseYaml, substituteOperations } from '../src/index.js';

const compile = (text: string) =>
  compileCases(parseYaml(`id: t/one\ntitle: T\nlevel: required\nrule: R\n${text}`, 'f.yaml'))[0];
const destroy = 'call: { operation: PsaDestroyKey, arguments: { key_name: k } }';
const random = 'call: { operation: PsaGenerateRandom, arguments: { size: 2 } }';
const run = (text: string, ...operations: string[]) => substituteOperations(compile(text), operations);

describe('a step whose operation the client lacks', () => {
  it('has no substitute unless it names some', () => {
    expect(run(destroy, 'PsaExportKey')).toEqual({ missing: 'PsaDestroyKey' });
  });

  it('keeps its key name and its bytes', () => {
    const text = `call: { operation: PsaExportKey, arguments: { key_name: k } }
substitutes: bytes-result
response: { body: { data: beef } }`;
    expect(run(text, 'PsaSignHash', 'PsaHashCompute')).toMatchObject({
      substitutes: { PsaExportKey: 'PsaSignHash' },
      testCase: {
        steps: [{ call: { arguments: { key_name: 'k' } }, outcome: [{ result: { signature: 'beef' } }] }],
      },
    });
  });

  it('expects the provider and credentials of the substitute', () => {
    const { request } = run(`${destroy}\nsubstitutes: any`, 'Ping').testCase.steps[0];
    expect(request).toMatchObject({ provider: [0], auth: [{ type: 'none' }, { type: 'direct' }] });
  });

  it.each([
    ['provider', 'client: { provider: auto }', 'PsaDestroyKey'],
    ['credentials', 'client: { auth: { type: auto } }', 'ListKeys'],
    ['discovery answer', 'discovery: { ListProviders: { status: 8 } }', 'ListProviders'],
  ])('passes over a substitute whose %s the case does not settle', (_, setup, operation) => {
    expect(run(`${setup}\ncall: { operation: Ping }\nsubstitutes: any`, operation)).toEqual({
      missing: 'Ping',
    });
  });

  it('moves with the other steps of that operation, to one that suits them all', () => {
    const text = `steps:\n  - { ${destroy}, substitutes: any }\n  - { ${destroy}, substitutes: empty-result }`;
    expect(run(text, 'PsaExportKey', 'PsaImportKey').substitutes).toEqual({ PsaDestroyKey: 'PsaImportKey' });
    expect(run(text, 'PsaExportKey')).toEqual({ missing: 'PsaDestroyKey' });
  });

  it('takes the first written substitute that the client has', () => {
    const text = `${destroy}\nsubstitutes: [{ call: { operation: ListKeys } }, { call: { operation: ListClients } }]`;
    expect(run(text, 'ListClients', 'ListKeys').substitutes).toEqual({ PsaDestroyKey: 'ListKeys' });
    expect(run(text, 'ListClients').substitutes).toEqual({ PsaDestroyKey: 'ListClients' });
  });
});

it.each([
  [`${destroy}\nsubstitutes: keys`, 'f.yaml:6: substitutes: expected a list of steps, or one of any,'],
  [`${destroy}\nsubstitutes: bytes-result`, 'PsaDestroyKey is not in the group bytes-result'],
  [`${destroy}\nsubstitutes: any\nrequest: { body: { key_name: j } }`, 'cannot be used with request.body'],
  [`${random}\nsubstitutes: any\ndelivery: { split_at: [37] }`, 'on which delivery.split_at depends'],
  [
    `${random}\nsubstitutes: any\nresponse: { body_bytes: ff }\noutcome: { error: any }`,
    'response.body_bytes',
  ],
  [
    `${destroy}\nsubstitutes: [{ call: { operation: Ping, arguments: { a: 1 } } }]`,
    'substitutes[0].call.arguments',
  ],
  [`substitutes: any\nsteps: [{ ${destroy} }]`, 'substitutes: belongs inside one of the steps'],
])('refuses %j', (text, message) => {
  expect(() => compile(text)).toThrow(message);
});
