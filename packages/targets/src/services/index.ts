export { type CachedBuild, cacheFolder, listCachedBuilds } from '../cache/index.js';
export { installCommands, inspectTools, type ToolReport } from '../tools/index.js';
export {
  type ConfigTable,
  type ProviderSettings,
  type ProviderType,
  serviceConfig,
  type ServiceSettings,
  storePaths,
} from './config.js';
export type { PreparedService } from './prepared-service.js';
export { checkServiceVersion, serviceVersions } from './releases.js';
export { requireSoftHardware } from './soft-hardware.js';
export { makeSoftToken, openSoftToken, type SoftToken } from './soft-hsm.js';
export { type SoftTpm, startSoftTpm } from './soft-tpm.js';
export { type RunningService, ServiceExitedError, type StartServiceOptions } from './start.js';
