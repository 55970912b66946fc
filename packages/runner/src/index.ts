export * from './adapter-check/index.js';
export { adapterProtocolSchema } from './adapter/protocol.js';
export { type Column, type ColumnOptions, runColumn } from './column.js';
export type { Decision } from './decision.js';
export { explainCase, type Explanation } from './explain.js';
export { type Gate, gate, type GateOptions } from './gate.js';
export { knownFailuresSchema } from './known-failures/schema.js';
export { caseEntryOf } from './matrix.js';
export { run, type Run, type RunOptions } from './run.js';
