export * from './deprecated/targets.js';
