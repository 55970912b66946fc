// The service that a client discovers when a case says nothing else.
import {
  authTypes,
  type Body,
  type DiscoveryOperation,
  isCore,
  opcodeOf,
  operationNames,
} from '@parsec-conformance/codec';
import type { Response } from './model.js';

const version = { version_maj: 0, version_min: 1, version_rev: 0 };

const providers = [
  { id: 1, uuid: '1c1139dc-ad7c-47dc-ad6b-db6fdb466552', description: 'Mbed Crypto' },
  { id: 2, uuid: '30e39502-eba6-4d60-a4af-c518b7f5e38f', description: 'PKCS11' },
  { id: 3, uuid: '1e4954a4-ff21-46d3-ab0c-661eeb667e1d', description: 'TPM' },
  { id: 4, uuid: '71129441-508a-4da6-b6e8-7b98a777e4c0', description: 'Trusted Service' },
  { id: 5, uuid: 'b8ba81e2-e9f7-4bdd-b096-a29d0019960c', description: 'CryptoAuthLib' },
  { id: 0, uuid: '47049873-2a43-4845-9d72-831eab668784', description: 'Core' },
].map((provider) => ({ ...provider, ...version, vendor: 'parsec-conformance' }));

const authenticators = (['direct', 'unix_peer', 'jwt_svid'] as const).map((type) => ({
  id: authTypes[type],
  description: type,
  ...version,
}));

function defaultBody(operation: DiscoveryOperation, request: Body): Body {
  switch (operation) {
    case 'Ping':
      return { wire_protocol_version_maj: 1, wire_protocol_version_min: 0 };
    case 'ListProviders':
      return { providers };
    case 'ListAuthenticators':
      return { authenticators };
    case 'ListOpcodes':
      return {
        opcodes: operationNames.filter((name) => isCore(name) === !request['provider_id']).map(opcodeOf),
      };
  }
}

export function defaultDiscoveryResponse(operation: DiscoveryOperation, request: Body = {}): Response {
  return { status: 0, body: defaultBody(operation, request) };
}
