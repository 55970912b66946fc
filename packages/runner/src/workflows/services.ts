import type { ServiceMatrix } from '@parsec-conformance/results';
import {
  type PreparedService,
  type PrepareOptions,
  prepareService,
  ServiceExitedError,
  UnavailableError,
} from '@parsec-conformance/targets';
import { WorkflowError } from './caller.js';
import { connectWithoutClient } from './connections.js';
import { application } from './workflow.js';

/** A release's version, or an unreleased build. */
export type ServiceChoice = string | { bin: string };

export interface ServiceTarget {
  entry: ServiceMatrix['services'][number];
  /** Absent if it is unavailable. */
  service?: PreparedService;
}

type ProviderInfo = Record<'id' | 'version_maj' | 'version_min' | 'version_rev', number>;

/** The core provider's version is that of the whole service. Asking for it also shows that the service starts. */
async function declaredVersion(service: PreparedService, signal?: AbortSignal): Promise<string | undefined> {
  const running = await service.start({ signal });
  try {
    const { reference } = connectWithoutClient(running.socketPath, signal);
    const core = (await reference(application).list<ProviderInfo>('ListProviders')).find(
      ({ id }) => id === 0,
    );
    return core && `${core.version_maj}.${core.version_min}.${core.version_rev}`;
  } catch (error) {
    // The workflows will say what is wrong with it.
    if (error instanceof WorkflowError) return undefined;
    throw error;
  } finally {
    await running.stop();
  }
}

/** A slash tells the path of a build from a release. */
function idOf(choice: ServiceChoice): string {
  if (typeof choice === 'string') return choice;
  return choice.bin.includes('/') ? choice.bin : `./${choice.bin}`;
}

async function prepareTarget(choice: ServiceChoice, options: PrepareOptions): Promise<ServiceTarget> {
  const id = idOf(choice);
  try {
    const service = await prepareService(choice, options);
    const declared = await declaredVersion(service, options.signal);
    return { entry: { id, state: 'ran', version: typeof choice === 'string' ? choice : declared }, service };
  } catch (error) {
    if (!(error instanceof UnavailableError || error instanceof ServiceExitedError)) throw error;
    const remedy = error.remedy ?? 'cargo build --features mbed-crypto-provider,direct-authenticator';
    return { entry: { id, state: 'unavailable', reason: error.message, remedy } };
  }
}

/** Builds the services one at a time. One that cannot be built or started is a row that says why. */
export async function prepareServices(
  choices: readonly ServiceChoice[],
  options: PrepareOptions,
): Promise<ServiceTarget[]> {
  const rows: ServiceTarget[] = [];
  for (const choice of choices) rows.push(await prepareTarget(choice, options));
  return rows;
}
