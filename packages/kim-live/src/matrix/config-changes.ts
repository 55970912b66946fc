import { type ConfigTable, type ProviderSettings, serviceConfig } from '@parsec-conformance/targets';
import type { Manager } from './write-store.js';

/** The config that an Mbed Crypto store is opened with, in place of the one that it was written with. */
export type ConfigChange = (manager: Manager) => ConfigTable;

const mbed = (name?: string): ProviderSettings => ({ provider_type: 'MbedCrypto', ...(name && { name }) });

export const configChanges: Record<string, ConfigChange> = {
  'authenticator-changed': (manager) => serviceConfig({ manager, authenticator: 'UnixPeerCredentials' }),
  'authenticator-missing': (manager) => ({ ...serviceConfig({ manager }), authenticator: undefined }),
  'manager-switched': (manager) => serviceConfig({ manager: manager === 'OnDisk' ? 'SQLite' : 'OnDisk' }),
  'manager-undeclared': (manager) => ({
    ...serviceConfig({ manager }),
    provider: [{ ...mbed(), key_info_manager: 'other' }],
  }),
  'provider-renamed': (manager) => serviceConfig({ manager, providers: [mbed('other')] }),
  'provider-twice': (manager) => serviceConfig({ manager, providers: [mbed(), mbed()] }),
};
