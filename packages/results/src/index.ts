export { type Change, type ClientPair, diffResults, type KimChange, type ResultsDiff } from './diff.js';
export { loadResultsSchema, newResults, readResults, writeResults } from './file.js';
export { compareClients, languageOf, versionOf } from './clients.js';
export { keyOf, kimCellKey } from './keys.js';
export type {
  CaseEntry,
  CaseResult,
  ClientEntry,
  Evidence,
  KimCell,
  Results,
  ServiceMatrix,
  ServiceResult,
  Verdict,
} from './schema.js';
export { type Standing, standingOf } from './standing.js';
