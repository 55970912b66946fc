import type { ProviderType } from './config.js';
import type { RunningService, StartServiceOptions } from './start.js';

export interface PreparedService {
  /** The release, or the path of a program that the user built. */
  readonly version: string;
  /** The providers that are built in, where that is known. */
  readonly providers: readonly ProviderType[] | undefined;
  /** Throws `ServiceExitedError` if the service ends before it listens. */
  start(options?: StartServiceOptions): Promise<RunningService>;
}
