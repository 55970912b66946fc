const opcodes = {
  Ping: 1,
  PsaGenerateKey: 2,
  PsaDestroyKey: 3,
  PsaSignHash: 4,
  PsaVerifyHash: 5,
  PsaImportKey: 6,
  PsaExportPublicKey: 7,
  ListProviders: 8,
  ListOpcodes: 9,
  PsaAsymmetricEncrypt: 10,
  PsaAsymmetricDecrypt: 11,
  PsaExportKey: 12,
  PsaGenerateRandom: 13,
  ListAuthenticators: 14,
  PsaHashCompute: 15,
  PsaHashCompare: 16,
  PsaAeadEncrypt: 17,
  PsaAeadDecrypt: 18,
  PsaRawKeyAgreement: 19,
  PsaCipherEncrypt: 20,
  PsaCipherDecrypt: 21,
  PsaMacCompute: 22,
  PsaMacVerify: 23,
  PsaSignMessage: 24,
  PsaVerifyMessage: 25,
  ListKeys: 26,
  ListClients: 27,
  DeleteClient: 28,
  AttestKey: 30,
  PrepareKeyAttestation: 31,
  CanDoCrypto: 32,
} as const;

export type OperationName = keyof typeof opcodes;

export const operationNames = Object.keys(opcodes) as readonly OperationName[];

/** What a client may ask at any time to learn about the service. These need no authentication. */
export const discoveryOperations = ['Ping', 'ListProviders', 'ListOpcodes', 'ListAuthenticators'] as const;

export type DiscoveryOperation = (typeof discoveryOperations)[number];

const namesByOpcode = new Map<number, OperationName>(operationNames.map((name) => [opcodes[name], name]));

export function opcodeOf(operation: OperationName): number {
  return opcodes[operation];
}

export function operationOf(opcode: number): OperationName | undefined {
  return namesByOpcode.get(opcode);
}

export function isDiscovery(operation: string | undefined): operation is DiscoveryOperation {
  return discoveryOperations.some((name) => name === operation);
}

/** Whether the operation goes to provider 0, whichever provider the client uses for cryptography. */
export function isCore(operation: OperationName): boolean {
  return isDiscovery(operation) || ['ListKeys', 'ListClients', 'DeleteClient'].includes(operation);
}
