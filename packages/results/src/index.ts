export { allResultsOf, type AnyResult } from './all-results.js';
export {
  type Change,
  type ClientPair,
  diffResults,
  hasRegressed,
  type KimChange,
  type ResultsDiff,
} from './diff.js';
export { failurePinOf } from './failure-pin.js';
export { loadResultsSchema, newResults, readResults, resultsPath, writeResults } from './file.js';
export { compareClients, inReleaseOrder, languageOf } from './clients.js';
export { compositeKey } from './keys.js';
export { mergeResults } from './merge.js';
export type { NamedResults } from './shards.js';
export type {
  CaseEntry,
  CaseResult,
  ClientEntry,
  Evidence,
  FuzzFinding,
  FuzzRun,
  KimCell,
  Results,
  ServiceMatrix,
  ServiceResult,
  Verdict,
} from './schema.js';
export { type ResultStatus, resultStatusOf, unlistedKindOf } from './result-status.js';
