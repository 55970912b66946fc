// What a release's config parser refuses. Like the service, it ignores keys that it does not know.
import { isTable } from '@parsec-conformance/support';
import type { ProviderType } from '../identifiers.js';
import { ignoresKey, type Release } from '../releases.js';
import { type ServiceConfig, type TomlTable, tableAt } from './read-config.js';

export interface ConfigError {
  /** Such as `listener.timeout` or `provider[0].tcti`. */
  readonly key: string;
  /** A clause that never quotes a secret. */
  readonly detail: string;
}

interface Setting {
  readonly expected: string;
  readonly required?: boolean;
  accepts(value: unknown): boolean;
}

type Settings = Readonly<Record<string, Setting>>;

const text: Setting = { expected: 'text in quotes', accepts: (value) => typeof value === 'string' };
const flag: Setting = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };
const table: Setting = { expected: 'a table', accepts: isTable };
const tables: Setting = {
  expected: 'a list of tables',
  accepts: (value) => Array.isArray(value) && value.every(isTable),
};
const count: Setting = {
  expected: 'a whole number, 0 or more',
  accepts: (value) => typeof value === 'bigint' && value >= 0n,
};
const positive: Setting = {
  expected: 'a whole number, 1 or more',
  accepts: (value) => typeof value === 'bigint' && value > 0n,
};
const between = (least: bigint, most: bigint): Setting => ({
  expected: `a whole number from ${least} to ${most}`,
  accepts: (value) => typeof value === 'bigint' && value >= least && value <= most,
});
const logLevel: Setting = {
  expected: 'one of off, error, warn, info, debug, trace',
  accepts: (value) => typeof value === 'string' && /^(off|error|warn|info|debug|trace)$/i.test(value),
};
const admins: Setting = {
  expected: 'a list of tables, each with a name',
  accepts: (value) =>
    Array.isArray(value) && value.every((admin) => isTable(admin) && text.accepts(admin['name'])),
};

function required(setting: Setting): Setting {
  return { ...setting, required: true };
}

function oneOf(choices: readonly string[]): Setting {
  const expected = choices.map((choice) => `"${choice}"`).join(' or ');
  return required({ expected, accepts: (value) => choices.some((choice) => choice === value) });
}

const coreSettings: Settings = {
  thread_pool_size: positive,
  idle_listener_sleep_duration: count,
  log_level: logLevel,
  log_timestamp: flag,
  log_error_details: flag,
  body_len_limit: count,
  buffer_size_limit: count,
  allow_root: flag,
  allow_deprecated: flag,
};

const providerSettings: Readonly<Record<ProviderType, Settings>> = {
  MbedCrypto: {},
  TrustedService: {},
  Pkcs11: {
    library_path: required(text),
    slot_number: count,
    serial_number: text,
    user_pin: text,
    software_public_operations: flag,
    allow_export: flag,
  },
  Tpm: {
    tcti: required(text),
    owner_hierarchy_auth: required(text),
    endorsement_hierarchy_auth: text,
    skip_if_no_tpm: flag,
  },
  CryptoAuthLib: {
    device_type: required(text),
    iface_type: required(text),
    wake_delay: between(0n, 65_535n),
    rx_retries: between(-(2n ** 31n), 2n ** 31n - 1n),
    slave_address: between(0n, 255n),
    bus: between(0n, 255n),
    baud: between(0n, 2n ** 32n - 1n),
    access_key_file_name: text,
  },
};

function errorsIn(values: TomlTable, prefix: string, settings: Settings, release: Release): ConfigError[] {
  return Object.entries(settings).flatMap(([name, setting]) => {
    const key = prefix + name;
    const needed = setting.required ?? release.demandedKeys.includes(name);
    if (!needed && ignoresKey(release, name)) return [];
    if (values[name] === undefined) return needed ? [{ key, detail: `${key} is missing` }] : [];
    return setting.accepts(values[name]) ? [] : [{ key, detail: `${key} must be ${setting.expected}` }];
  });
}

function* sections(document: TomlTable, release: Release): Generator<[TomlTable, string, Settings]> {
  const top = {
    core_settings: required(table),
    listener: required(table),
    key_manager: tables,
    provider: tables,
  };
  const readsAuthenticator = release.authenticatorTypes.length > 0;
  yield [document, '', readsAuthenticator ? { ...top, authenticator: required(table) } : top];
  yield [tableAt(document, 'core_settings'), 'core_settings.', coreSettings];

  const { listener, authenticator, key_manager: managers, provider: providers } = document;
  if (isTable(listener)) {
    yield [
      listener,
      'listener.',
      { listener_type: oneOf(['DomainSocket']), timeout: required(count), socket_path: text },
    ];
  }
  if (readsAuthenticator && isTable(authenticator)) {
    const endpoint: Settings =
      authenticator['auth_type'] === 'JwtSvid' ? { workload_endpoint: required(text) } : {};
    yield [
      authenticator,
      'authenticator.',
      { auth_type: oneOf(release.authenticatorTypes), admins, ...endpoint },
    ];
  }
  for (const [index, manager] of tablesIn(managers)) {
    const paths: Settings = release.managerTypes.includes('SQLite') ? { sqlite_db_path: text } : {};
    const settings = {
      name: required(text),
      manager_type: oneOf(release.managerTypes),
      store_path: text,
      ...paths,
    };
    yield [manager, `key_manager[${index}].`, settings];
  }
  for (const [index, provider] of tablesIn(providers)) {
    const type = release.providerTypes.find((known) => known === provider['provider_type']);
    const common = {
      provider_type: oneOf(release.providerTypes),
      key_info_manager: required(text),
      name: text,
    };
    yield [provider, `provider[${index}].`, { ...common, ...(type && providerSettings[type]) }];
  }
}

function tablesIn(value: unknown): [number, TomlTable][] {
  return Array.isArray(value) ? [...value.filter(isTable).entries()] : [];
}

/** Every reason for which this release would refuse the config, and not only the first. */
export function configErrors(config: ServiceConfig, release: Release): ConfigError[] {
  return [...sections(config.document, release)].flatMap(([values, prefix, settings]) =>
    errorsIn(values, prefix, settings, release),
  );
}
