import type { PrepareOptions } from './adapter.js';
import { prepareServiceProcess } from './services/prepare-process.js';
import type { PreparedService } from './services/prepared-service.js';

/** Gets a release ready to start, building it if it is not in the cache; or checks a program of the user's. */
export async function prepareService(
  service: string | { bin: string },
  options: PrepareOptions = {},
): Promise<PreparedService> {
  if (options.runtime === 'container' && typeof service === 'string') {
    return (await import('./containers/services.js')).prepareServiceImage(service, options);
  }
  return prepareServiceProcess(service, options);
}
