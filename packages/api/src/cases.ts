export {
  loadCases,
  loadSuite,
  type Case,
  type Level,
  type Step,
  type Suite,
} from '@parsec-conformance/cases';
export * from './deprecated/cases.js';
