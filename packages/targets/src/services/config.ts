import { isTable } from '@parsec-conformance/support';

export type ProviderType = 'MbedCrypto' | 'Pkcs11' | 'Tpm';

/** A parsed config.toml, or one table of it. */
export type ConfigTable = Record<string, unknown>;

/** A `[[provider]]` table without its `key_info_manager`. */
export type ProviderSettings = ConfigTable & { provider_type: ProviderType };

export interface ServiceSettings {
  /** By default `Direct`. */
  authenticator?: 'Direct' | 'UnixPeerCredentials';
  admins?: readonly string[];
  /** By default `OnDisk`, which every release has. */
  manager?: 'OnDisk' | 'SQLite';
  /** By default Mbed Crypto alone. */
  providers?: readonly ProviderSettings[];
}

/** Where `serviceConfig` puts each kind of store, within the working directory. */
export const storePaths = { OnDisk: 'mappings', SQLite: 'mappings.sqlite3' } as const;

/** A config whose store is in the service's working directory. */
export function serviceConfig(settings: ServiceSettings = {}): ConfigTable {
  const { authenticator = 'Direct', admins = [], manager = 'OnDisk' } = settings;
  const providers = settings.providers ?? [{ provider_type: 'MbedCrypto' }];
  const location = { [manager === 'OnDisk' ? 'store_path' : 'sqlite_db_path']: `./${storePaths[manager]}` };
  return {
    core_settings: { allow_root: true, log_level: 'warn', log_error_details: true },
    listener: { listener_type: 'DomainSocket', timeout: 30_000 },
    authenticator: {
      auth_type: authenticator,
      ...(admins.length > 0 && { admins: admins.map((name) => ({ name })) }),
    },
    key_manager: [{ name: 'store', manager_type: manager, ...location }],
    provider: providers.map((provider) => ({ ...provider, key_info_manager: 'store' })),
  };
}

/** Puts the service on a socket of our own. A listener that is not a table goes, so the service refuses to start. */
export function withPrivateSocket(config: ConfigTable, socketPath: string): ConfigTable {
  const { core_settings: core, listener } = config;
  return {
    ...config,
    // The service polls its socket, so the usual 10 ms pause would be added to every request.
    ...(isTable(core) && { core_settings: { ...core, allow_root: true, idle_listener_sleep_duration: 1 } }),
    listener: isTable(listener) ? { ...listener, socket_path: socketPath } : undefined,
  };
}
