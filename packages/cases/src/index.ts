export { keySchema, type WrittenKey } from './case/certify-schema.js';
export { clientAt } from './case/client-changes.js';
export { discoveryCredentials } from './case/compile-step.js';
export { ValueGenerators } from './case/generators.js';
export { compileCases, loadCases } from './case/load.js';
export type * from './case/model.js';
export { caseJsonSchema } from './case/editor-schema.js';
export { substituteOperations } from './case/substitute.js';
export { defaultDiscoveryResponse } from './case/default-discovery.js';
export {
  credentialsToAuth,
  defaultPauseMs,
  deliveredBytes,
  type DeliveryChunk,
  planDelivery,
  requestBytes,
  responseBytes,
} from './case/wire.js';
export { formatVersion } from './format-version.js';
export * from './parsec-mock/index.js';
export { loadDefaultClients } from './suite/clients.js';
export { idMatcher, isExactId, selectById } from './suite/select.js';
export { shippedCaseIds } from './suite/shipped.js';
export { loadSuite, type Suite, suiteSchema } from './suite/suite.js';
export { parseYamlFast } from './yaml/fast-read.js';
export { parseYaml, readYamlFile, type YamlDocument } from './yaml/read.js';
export { errorAt, readOneDocument, validate, withErrorLocation } from './yaml/validate.js';
