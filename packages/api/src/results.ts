export {
  diffResults,
  mergeResults,
  readResults,
  writeResults,
  type CaseEntry,
  type CaseResult,
  type Change,
  type ClientEntry,
  type NamedResults,
  type Results,
  type ResultsDiff,
  type Verdict,
} from '@parsec-conformance/results';
export * from './deprecated/results.js';
