export { UserError } from '@parsec-conformance/support';
export * from './deprecated/support.js';
