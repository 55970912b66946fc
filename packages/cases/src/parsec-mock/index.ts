export { mockTestOfCase } from './from-case.js';
export { type GenerateOptions, generateTestFiles, generateTests } from './generate.js';
export type { MockExchange, FieldPath, ExchangeBytes, MockTest } from './model.js';
export { readMockTests, type ReadTestOptions } from './read-test.js';
export { deliverySchema, specSchema } from './spec-schema.js';
export { type LocatedSuite, type MockSuite, mockSuiteSchema, readMockSuite } from './suite.js';
export { loadTestFolder, readTestFile } from './test-folder.js';
export { describeTest, formatTestFile, type TestDocument } from './write-test.js';
