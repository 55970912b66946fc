export type { LaunchOptions, PreparedClient, PrepareOptions, RunningAdapter, Runtime } from './adapter.js';
export * from './clients/index.js';
export { prepareService } from './prepare-service.js';
export { findNewVersions, type NewVersions } from './published/index.js';
export * from './services/index.js';
export { UnavailableError } from './unavailable.js';
