import { providers, type ServiceConfig, type TomlTable } from '@parsec-conformance/kim';
import { isTable, UserError } from '@parsec-conformance/support';
import { choose } from '../choose.js';

/** The providers whose keys are not in files, so that no copy can stand in for them. */
const hardwareProviders = ['Pkcs11', 'Tpm', 'TrustedService', 'CryptoAuthLib'] as const;

export interface AllowedConfig {
  document: TomlTable;
  /** The `provider_type` of each provider that was taken out. */
  leftOut: string[];
  leftOutNumbers: number[];
}

/** Changes each table of a `[[key]]` list. What is not a list at all stays, for the service to refuse. */
export function mapTables(
  document: TomlTable,
  key: string,
  change: (table: TomlTable) => TomlTable | [],
): TomlTable {
  const list: unknown = document[key];
  if (!Array.isArray(list)) return document;
  // The service can read settings from a bare array too, and then we could not tell where they lead.
  if (!list.every(isTable)) {
    throw new UserError(`An entry of "${key}" in the config is not a table.`, {
      remedy: `Write each as [[${key}]].`,
    });
  }
  return { ...document, [key]: list.flatMap(change) };
}

/** Takes every provider but Mbed Crypto out of a config, unless the user has named it. */
export function allowProviders(config: ServiceConfig, named: readonly string[]): AllowedConfig {
  const allowed: unknown[] = ['MbedCrypto', ...choose('hardware provider', hardwareProviders, named)];
  const leftOut: string[] = [];
  let kept = 0;
  const document = mapTables(config.document, 'provider', (table) => {
    if (allowed.includes(table['provider_type'])) kept++;
    else leftOut.push(String(table['provider_type']));
    return allowed.includes(table['provider_type']) ? table : [];
  });
  if (kept === 0 && leftOut.length > 0) throw needsHardware(leftOut);
  const leftOutNumbers = hardwareProviders
    .filter((type) => leftOut.includes(type))
    .map((type) => providers[type].number);
  return { document, leftOut, leftOutNumbers };
}

export function withDefaultSocket(document: TomlTable): TomlTable {
  const { listener } = document;
  return isTable(listener) ? { ...document, listener: { ...listener, socket_path: undefined } } : document;
}

export function needsHardware(leftOut: readonly string[]): UserError {
  const flags = hardwareProviders
    .filter((type) => leftOut.includes(type))
    .map((type) => `--allow-provider ${type}`);
  return new UserError(
    `Nothing can be verified without ${leftOut.join(' and ')}, which a copy cannot stand in for.`,
    {
      remedy:
        flags.length > 0
          ? `To let the service reach the real hardware, add ${flags.join(' ')}. To stay offline, use kim check.`
          : 'Check each provider_type in the config; kim check says what is wrong with it.',
    },
  );
}
