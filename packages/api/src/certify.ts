export * from './deprecated/certify.js';
