export {
  /** @deprecated Internal: see docs/api.md. */
  ValueGenerators as Generators,
  /** @deprecated Internal: see docs/api.md. */
  credentialsToAuth as authOf,
  /** @deprecated Internal: see docs/api.md. */
  caseJsonSchema,
  /** @deprecated Internal: see docs/api.md. */
  compileCases,
  /** @deprecated Internal: see docs/api.md. */
  deliveredBytes,
  /** @deprecated Internal: see docs/api.md. */
  describeTest,
  /** @deprecated Internal: see docs/api.md. */
  discoveryCredentials,
  /** @deprecated Internal: see docs/api.md. */
  errorAt,
  /** @deprecated Internal: see docs/api.md. */
  formatTestFile,
  /** @deprecated Internal: see docs/api.md. */
  formatVersion,
  /** @deprecated Internal: see docs/api.md. */
  generateTests,
  /** @deprecated Internal: see docs/api.md. */
  idMatcher,
  /** @deprecated Internal: see docs/api.md. */
  isExactId,
  /** @deprecated Internal: see docs/api.md. */
  keySchema,
  /** @deprecated Internal: see docs/api.md. */
  loadDefaultClients,
  /** @deprecated Internal: see docs/api.md. */
  loadTestFolder,
  /** @deprecated Internal: see docs/api.md. */
  mockSuiteSchema,
  /** @deprecated Internal: see docs/api.md. */
  mockTestOfCase,
  /** @deprecated Internal: see docs/api.md. */
  parseYaml,
  /** @deprecated Internal: see docs/api.md. */
  parseYamlFast as parseYamlQuickly,
  /** @deprecated Internal: see docs/api.md. */
  planDelivery,
  /** @deprecated Internal: see docs/api.md. */
  readMockSuite,
  /** @deprecated Internal: see docs/api.md. */
  readMockTests,
  /** @deprecated Internal: see docs/api.md. */
  readOneDocument,
  /** @deprecated Internal: see docs/api.md. */
  readTestFile,
  /** @deprecated Internal: see docs/api.md. */
  readYamlFile,
  /** @deprecated Internal: see docs/api.md. */
  requestBytes,
  /** @deprecated Internal: see docs/api.md. */
  responseBytes,
  /** @deprecated Internal: see docs/api.md. */
  selectById,
  /** @deprecated Internal: see docs/api.md. */
  specSchema,
  /** @deprecated Internal: see docs/api.md. */
  suiteSchema,
  /** @deprecated Internal: see docs/api.md. */
  defaultDiscoveryResponse as usualDiscoveryResponse,
  /** @deprecated Internal: see docs/api.md. */
  validate,
  /** @deprecated Internal: see docs/api.md. */
  withErrorLocation as within,
  /** @deprecated Internal: see docs/api.md. */
  type ClientSetup,
  /** @deprecated Internal: see docs/api.md. */
  type CaseCredentials as Credentials,
  /** @deprecated Internal: see docs/api.md. */
  type Delivery,
  /** @deprecated Internal: see docs/api.md. */
  type MockExchange as Exchange,
  /** @deprecated Internal: see docs/api.md. */
  type ExpectedOutcome,
  /** @deprecated Internal: see docs/api.md. */
  type ExpectedRequest,
  /** @deprecated Internal: see docs/api.md. */
  type ExchangeBytes as Frames,
  /** @deprecated Internal: see docs/api.md. */
  type GenerateOptions,
  /** @deprecated Internal: see docs/api.md. */
  type LocatedSuite,
  /** @deprecated Internal: see docs/api.md. */
  type MockSuite,
  /** @deprecated Internal: see docs/api.md. */
  type MockTest,
  /** @deprecated Internal: see docs/api.md. */
  type DeliveryChunk as Piece,
  /** @deprecated Internal: see docs/api.md. */
  type ReadTestOptions as ReadOptions,
  /** @deprecated Internal: see docs/api.md. */
  type Response,
  /** @deprecated Internal: see docs/api.md. */
  type TestDocument,
  /** @deprecated Internal: see docs/api.md. */
  type WrittenKey,
  /** @deprecated Internal: see docs/api.md. */
  type YamlDocument,
} from '@parsec-conformance/cases';
