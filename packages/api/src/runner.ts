export {
  gate,
  run,
  type Gate,
  type GateOptions,
  type Run,
  type RunOptions,
} from '@parsec-conformance/runner';
export * from './deprecated/runner.js';
