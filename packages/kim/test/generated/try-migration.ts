import { migrateStore } from '../../src/index.js';

/** A device whose config leads to no keys at all is an error, which counts as a refusal here. */
export const tryMigration = (options) =>
  migrateStore(options).catch((error) => {
    if (!/leads to no keys/.test(error.message)) throw error;
    return { written: false, refusals: [error] };
  });
