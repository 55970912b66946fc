// Starts the real service with the configuration that a case needs.
import { makeScratchFolder } from '@parsec-conformance/support';
import {
  type ConfigTable,
  makeSoftToken,
  type PreparedService,
  type ProviderSettings,
  serviceConfig,
  startSoftTpm,
} from '@parsec-conformance/targets';
import { ServiceConnection } from './connection.js';

/** The providers that can run with no hardware. */
export const providerTypes = { 1: 'MbedCrypto', 2: 'Pkcs11', 3: 'Tpm' } as const;

export type ProviderId = keyof typeof providerTypes;

/** The one application that is an admin. */
const adminName = 'admin';

export interface Deployment {
  /** In order of priority. */
  providers: ProviderId[];
  authenticator: 'Direct' | 'UnixPeerCredentials';
  manager: 'OnDisk' | 'SQLite';
  allowsDeprecated: boolean;
}

export const defaultDeployment: Deployment = {
  providers: [1],
  authenticator: 'Direct',
  manager: 'OnDisk',
  allowsDeprecated: true,
};

export interface RunningDeployment {
  connection: ServiceConnection;
  stop(): Promise<void>;
}

export async function deploy(
  service: PreparedService,
  { providers: ids, authenticator, manager, allowsDeprecated }: Deployment,
  signal: AbortSignal | undefined,
): Promise<RunningDeployment> {
  const scratch = makeScratchFolder();
  const started: { stop(): Promise<void> }[] = [];
  async function stop(): Promise<void> {
    for (const part of started.splice(0).reverse()) await part.stop();
    scratch.remove();
  }
  try {
    const token = ids.includes(2) ? await makeSoftToken(scratch.path, signal) : undefined;
    const tpm = ids.includes(3) ? await startSoftTpm(scratch.path, signal) : undefined;
    if (tpm) started.push(tpm);
    const settings: Record<ProviderId, ProviderSettings | undefined> = {
      1: { provider_type: 'MbedCrypto' },
      2: token?.provider,
      3: tpm?.provider,
    };
    const providers = ids.flatMap((id) => settings[id] ?? []);
    const config = serviceConfig({ authenticator, manager, providers, admins: [adminName] });
    (config['core_settings'] as ConfigTable)['allow_deprecated'] = allowsDeprecated;
    const running = await service.start({ config, env: token?.env, signal });
    started.push(running);
    return { connection: new ServiceConnection(running.socketPath, signal), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
