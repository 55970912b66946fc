import { authTypes } from '@parsec-conformance/codec';
import { expectSame } from './caller.js';
import { application, mbedCrypto, type WorkflowContext, type Workflow } from './workflow.js';

async function describeService({ client, reference }: WorkflowContext): Promise<void> {
  const version = { wire_protocol_version_maj: 1, wire_protocol_version_min: 0 };
  expectSame('Ping', version, await client(application).call('Ping'));
  const configured = [
    { operation: 'ListProviders', ids: [mbedCrypto, 0] },
    { operation: 'ListAuthenticators', ids: [authTypes.direct] },
  ] as const;
  for (const { operation, ids } of configured) {
    const listed = await client(application).list<{ id: number }>(operation);
    expectSame(operation, await reference(application).list(operation), listed);
    expectSame(
      operation,
      ids,
      listed.map(({ id }) => id),
    );
  }
}

async function listOpcodes({ client, reference, knownOpcodes }: WorkflowContext): Promise<void> {
  for (const provider_id of [0, mbedCrypto]) {
    const offered = await reference(application).list<number>('ListOpcodes', { provider_id });
    const listed = await client(application).list<number>('ListOpcodes', { provider_id });
    // A client may leave out an operation that it does not have.
    const expected = offered.filter((opcode) => knownOpcodes.includes(opcode) || listed.includes(opcode));
    const ascending = (opcodes: number[]): number[] => opcodes.toSorted((a, b) => a - b);
    expectSame(`ListOpcodes of provider ${provider_id}`, ascending(expected), ascending(listed));
  }
}

async function chooseAutomatically({ client }: WorkflowContext): Promise<void> {
  const random = await client({ type: 'auto' }).bytes('PsaGenerateRandom', { size: 24 });
  expectSame('PsaGenerateRandom', { length: 24 }, { length: random.length });
}

export const discoveryWorkflows: Workflow[] = [
  {
    id: 'discover/service',
    title: 'Ping the service, and list its providers and authenticators',
    run: describeService,
  },
  {
    id: 'discover/opcodes',
    title: 'List the opcodes of the core and Mbed Crypto providers',
    run: listOpcodes,
  },
  {
    id: 'discover/automatic',
    title: 'With no settings, find the provider and use Unix peer credentials',
    authenticator: 'UnixPeerCredentials',
    run: chooseAutomatically,
  },
];
