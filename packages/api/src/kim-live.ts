export * from './deprecated/kim-live.js';
