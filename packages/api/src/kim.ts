export {
  checkUpgrade,
  inspectStore,
  migrateStore,
  type CheckOptions,
  type Fate,
  type Finding,
  type FindingCode,
  type InspectedKey,
  type Inspection,
  type KeyPrediction,
  type MigrateOptions,
  type MigratedKey,
  type Migration,
  type Prediction,
  type Severity,
} from '@parsec-conformance/kim';
export * from './deprecated/kim.js';
