export {
  /** @deprecated Internal: see docs/api.md. */
  ServiceExitedError,
  /** @deprecated Internal: see docs/api.md. */
  UnavailableError,
  /** @deprecated Internal: see docs/api.md. */
  cacheFolder,
  /** @deprecated Internal: see docs/api.md. */
  findNewVersions,
  /** @deprecated Internal: see docs/api.md. */
  inspectTools,
  /** @deprecated Internal: see docs/api.md. */
  installCommands,
  /** @deprecated Internal: see docs/api.md. */
  listCachedBuilds,
  /** @deprecated Internal: see docs/api.md. */
  makeSoftToken,
  /** @deprecated Internal: see docs/api.md. */
  parseClientId,
  /** @deprecated Internal: see docs/api.md. */
  prepareClient,
  /** @deprecated Internal: see docs/api.md. */
  prepareService,
  /** @deprecated Internal: see docs/api.md. */
  requireSoftHardware,
  /** @deprecated Internal: see docs/api.md. */
  serviceConfig,
  /** @deprecated Internal: see docs/api.md. */
  serviceVersions,
  /** @deprecated Internal: see docs/api.md. */
  startSoftTpm,
  /** @deprecated Internal: see docs/api.md. */
  storePaths,
  /** @deprecated Internal: see docs/api.md. */
  type CachedBuild,
  /** @deprecated Internal: see docs/api.md. */
  type ClientId,
  /** @deprecated Internal: see docs/api.md. */
  type ClientSource,
  /** @deprecated Internal: see docs/api.md. */
  type ConfigTable,
  /** @deprecated Internal: see docs/api.md. */
  type LaunchOptions,
  /** @deprecated Internal: see docs/api.md. */
  type NewVersions,
  /** @deprecated Internal: see docs/api.md. */
  type PrepareOptions,
  /** @deprecated Internal: see docs/api.md. */
  type PreparedClient,
  /** @deprecated Internal: see docs/api.md. */
  type PreparedService,
  /** @deprecated Internal: see docs/api.md. */
  type ProviderSettings,
  /** @deprecated Internal: see docs/api.md. */
  type ProviderType,
  /** @deprecated Internal: see docs/api.md. */
  type RunningAdapter,
  /** @deprecated Internal: see docs/api.md. */
  type RunningService,
  /** @deprecated Internal: see docs/api.md. */
  type Runtime,
  /** @deprecated Internal: see docs/api.md. */
  type ServiceSettings,
  /** @deprecated Internal: see docs/api.md. */
  type SoftToken,
  /** @deprecated Internal: see docs/api.md. */
  type SoftTpm,
  /** @deprecated Internal: see docs/api.md. */
  type StartServiceOptions as StartOptions,
  /** @deprecated Internal: see docs/api.md. */
  type ToolReport,
} from '@parsec-conformance/targets';
