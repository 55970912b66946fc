export type * from './algorithms.js';
export type { Authenticator, Credentials } from './authentication.js';
export { ParsecClient } from './client.js';
export { Opcode, Provider, Status } from './codes.js';
export {
  ArgumentError,
  ConnectionError,
  ParsecError,
  ProtocolError,
  SelectionError,
  ServiceError,
  TimeoutError,
} from './errors.js';
export {
  exportPublicKeyObject,
  importKeyObject,
  type KeyPolicy,
  toPublicKeyObject,
} from './node-crypto/key-objects.js';
export { ecdsaSignatureFromDer, ecdsaSignatureToDer } from './node-crypto/signatures.js';
export type * from './types.js';
export { fetchJwtSvid, type WorkloadApiOptions } from './workload-api.js';
