export { checkDevice, type CheckOptions, checkUpgrade } from './check/check-upgrade.js';
export type { Fate, Finding, KeyPrediction, Prediction, Severity } from './check/prediction.js';
export type { FindingCode } from './check/remedies.js';
export { isValidApplicationName } from './check/check-reach.js';
export { locate, locateStores, type ServicePaths, type StoreLocation } from './config/locate.js';
export { resolveServicePaths } from './config/service-paths.js';
export {
  formatConfig,
  type ManagerConfig,
  type ProviderConfig,
  readConfig,
  type ServiceConfig,
  type TomlTable,
} from './config/read-config.js';
export { confineToCopy } from './device/current-copy.js';
export { describeSettings } from './device/describe-settings.js';
export type { Device, DeviceOptions, DeviceSetting, DeviceSettings } from './device/device.js';
export { withDevice } from './device/with-device.js';
export type { KeyAttributes, Lifetime } from './format/attributes.js';
export { isKeyFileName } from './format/key-file.js';
export type { KeyIdForm } from './format/key-id.js';
export {
  authenticatorNumbers,
  type AuthenticatorType,
  type ManagerType,
  providers,
  type ProviderType,
} from './identifiers.js';
export { type InspectedKey, type Inspection, inspectStore } from './inspect.js';
export { migrateStore } from './migrate/migrate-store.js';
export type {
  MigratedKey,
  MigrateOptions,
  Migration,
  Renaming,
  Repair,
  StoreToMerge,
} from './migrate/migration.js';
export { findRelease, findReleaseOrNewer, type Release, releases } from './releases.js';
export { readStore } from './store/read-store.js';
export { takeSnapshot } from './store/sqlite-snapshot.js';
export type { Store, StoreRecord } from './store/store.js';
export { renderInspection } from './views/inspection.js';
export { renderMigration } from './views/migration.js';
export { renderPrediction } from './views/prediction.js';
export type { ViewOptions } from './views/options.js';
