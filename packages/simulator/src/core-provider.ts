import { authTypes, discoveryOperations, opcodeOf, type OperationName } from '@parsec-conformance/codec';
import type { Handlers } from './handler.js';
import { mbedHandlers, mbedProviderId } from './mbed/provider.js';
import { refuse } from './refusal.js';
import { textOf } from './request/body.js';
import { checkProviderId } from './request/frame.js';

export const coreProviderId = 0;

// The descriptions are the simulator's own, so that whoever lists them sees that no key is protected.
const providers = [
  {
    id: mbedProviderId,
    uuid: '1c1139dc-ad7c-47dc-ad6b-db6fdb466552',
    description: 'Simulated Mbed Crypto provider, for tests only: it protects no key',
    vendor: 'Arm',
    version_min: 1,
  },
  {
    id: coreProviderId,
    uuid: '47049873-2a43-4845-9d72-831eab668784',
    description: 'Simulated core provider',
    version_maj: 1,
    version_min: 5,
  },
];

const authenticatorDescriptions = {
  direct: 'Simulated direct authenticator: the client names its own application',
  unix_peer: 'Simulated Unix peer credentials authenticator: the uid is not checked with the kernel',
};

export const adminOperations: readonly OperationName[] = ['ListClients', 'DeleteClient'];

export function checkRegistered(provider: number): void {
  if (!providers.some(({ id }) => id === provider))
    refuse('ProviderNotRegistered', `only providers 0 and 1 are simulated, not ${provider}`);
}

function operationsOf(provider: number): readonly OperationName[] {
  checkProviderId(provider);
  checkRegistered(provider);
  // The service leaves the admin operations out of its list.
  if (provider === coreProviderId) return [...discoveryOperations, 'ListKeys'];
  return Object.keys(mbedHandlers) as OperationName[];
}

export const coreHandlers: Handlers = {
  Ping: () => ({ wire_protocol_version_maj: 1, wire_protocol_version_min: 0 }),
  ListProviders: () => ({ providers }),
  ListOpcodes: (body) => ({ opcodes: operationsOf(body['provider_id'] as number).map(opcodeOf) }),
  ListAuthenticators: (_body, { settings: { authenticator } }) => ({
    authenticators: [
      { id: authTypes[authenticator], description: authenticatorDescriptions[authenticator], version_min: 1 },
    ],
  }),
  ListKeys: (_body, { ownKeys }) => ({
    keys: ownKeys()
      .list()
      .map(([name, { attributes }]) => ({ provider_id: mbedProviderId, name, attributes: attributes.body })),
  }),
  ListClients: (_body, { store }) => ({ clients: store.applications() }),
  DeleteClient: (body, { store }) => {
    store.removeApplication(textOf(body, 'client'));
    return {};
  },
};
