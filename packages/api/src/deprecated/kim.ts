export {
  /** @deprecated Internal: see docs/api.md. */
  authenticatorNumbers,
  /** @deprecated Internal: see docs/api.md. */
  isValidApplicationName as canPresent,
  /** @deprecated Internal: see docs/api.md. */
  resolveServicePaths as findPlace,
  /** @deprecated Internal: see docs/api.md. */
  findRelease,
  /** @deprecated Internal: see docs/api.md. */
  formatConfig,
  /** @deprecated Internal: see docs/api.md. */
  isKeyFileName,
  /** @deprecated Internal: see docs/api.md. */
  locate,
  /** @deprecated Internal: see docs/api.md. */
  locateStores,
  /** @deprecated Internal: see docs/api.md. */
  providers,
  /** @deprecated Internal: see docs/api.md. */
  readConfig,
  /** @deprecated Internal: see docs/api.md. */
  readStore,
  /** @deprecated Internal: see docs/api.md. */
  releases,
  /** @deprecated Internal: see docs/api.md. */
  renderInspection,
  /** @deprecated Internal: see docs/api.md. */
  renderMigration,
  /** @deprecated Internal: see docs/api.md. */
  renderPrediction,
  /** @deprecated Internal: see docs/api.md. */
  takeSnapshot,
  /** @deprecated Internal: see docs/api.md. */
  type AuthenticatorType,
  /** @deprecated Internal: see docs/api.md. */
  type KeyAttributes,
  /** @deprecated Internal: see docs/api.md. */
  type KeyIdForm,
  /** @deprecated Internal: see docs/api.md. */
  type Lifetime,
  /** @deprecated Internal: see docs/api.md. */
  type ManagerConfig,
  /** @deprecated Internal: see docs/api.md. */
  type ManagerType,
  /** @deprecated Internal: see docs/api.md. */
  type ServicePaths as Place,
  /** @deprecated Internal: see docs/api.md. */
  type ProviderConfig,
  /** @deprecated Internal: see docs/api.md. */
  type ProviderType,
  /** @deprecated Internal: see docs/api.md. */
  type Release,
  /** @deprecated Internal: see docs/api.md. */
  type Renaming,
  /** @deprecated Internal: see docs/api.md. */
  type Repair,
  /** @deprecated Internal: see docs/api.md. */
  type ServiceConfig,
  /** @deprecated Internal: see docs/api.md. */
  type Store,
  /** @deprecated Internal: see docs/api.md. */
  type StoreLocation,
  /** @deprecated Internal: see docs/api.md. */
  type StoreRecord,
  /** @deprecated Internal: see docs/api.md. */
  type TomlTable as Table,
  /** @deprecated Internal: see docs/api.md. */
  type ViewOptions,
} from '@parsec-conformance/kim';
