export { mockTestOfCase } from './from-case.js';
export { type GenerateOptions, generateTestFiles, generateTests } from './generate.js';
export type { Exchange, FieldPath, Frames, MockTest } from './model.js';
export { parseYamlQuickly } from './fast-yaml.js';
export { readMockTests, type ReadOptions } from './read-test.js';
export { deliverySchema, specSchema } from './spec-schema.js';
export { type LocatedSuite, type MockSuite, mockSuiteSchema, readMockSuite } from './suite.js';
export { loadTestFolder, readTestFile } from './test-folder.js';
export { describeTest, formatTestFile, type TestDocument } from './write-test.js';
