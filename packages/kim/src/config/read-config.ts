import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isTable, readTextFile, UserError } from '@parsec-conformance/support';
import { parse, stringify, TomlError } from 'smol-toml';
import { decodeUtf8 } from '../format/names.js';
import { type AuthenticatorType, type ManagerType, providers, type ProviderType } from '../identifiers.js';
import { findToml11Syntax } from './toml-version.js';

/** A TOML table. Integers are bigints, so that they stay exact and apart from floats. */
export type TomlTable = Readonly<Record<string, unknown>>;

export interface ManagerConfig {
  readonly name: string;
  readonly type: ManagerType;
  readonly table: TomlTable;
}

export interface ProviderConfig {
  readonly type: ProviderType;
  /** The configured name, or else the default one. */
  readonly name: string;
  readonly manager: string | undefined;
  readonly table: TomlTable;
}

/** A service's config.toml. Entries that no release could use are in `document` only. */
export interface ServiceConfig {
  readonly path: string;
  /** It holds PINs and TPM passwords: never print it. */
  readonly document: TomlTable;
  readonly authenticator: AuthenticatorType | undefined;
  readonly managers: readonly ManagerConfig[];
  readonly providers: readonly ProviderConfig[];
  /** Why the service could not read the file as it is saved, although we could. */
  readonly encodingFault?: string;
  /** What a release that reads only TOML 1.0 would stop at. */
  readonly toml11Syntax?: string;
}

export function tableAt(table: TomlTable, key: string): TomlTable {
  const value = table[key];
  return isTable(value) ? value : {};
}

export function textAt(table: TomlTable, key: string): string | undefined {
  const value = table[key];
  return typeof value === 'string' ? value : undefined;
}

function tablesAt(table: TomlTable, key: string): TomlTable[] {
  const value = table[key];
  return Array.isArray(value) ? value.filter(isTable) : [];
}

function oneOf<T extends string>(value: unknown, choices: readonly T[]): T | undefined {
  return choices.find((choice) => choice === value);
}

export function interpretConfig(path: string, document: TomlTable): ServiceConfig {
  const providerTypes = ['MbedCrypto', 'Pkcs11', 'Tpm', 'TrustedService', 'CryptoAuthLib'] as const;
  return {
    path,
    document,
    authenticator: oneOf(tableAt(document, 'authenticator')['auth_type'], [
      'Direct',
      'UnixPeerCredentials',
      'JwtSvid',
    ]),
    managers: tablesAt(document, 'key_manager').flatMap((table) => {
      const name = textAt(table, 'name');
      const type = oneOf(table['manager_type'], ['OnDisk', 'SQLite'] as const);
      return name !== undefined && type ? [{ name, type, table }] : [];
    }),
    providers: tablesAt(document, 'provider').flatMap((table) => {
      const type = oneOf(table['provider_type'], providerTypes);
      if (type === undefined) return [];
      const name = textAt(table, 'name') ?? providers[type].defaultName;
      return [{ type, name, manager: textAt(table, 'key_info_manager'), table }];
    }),
  };
}

function parseToml(text: string, path: string): TomlTable {
  try {
    return parse(text, { integersAsBigInt: true, maxDepth: 64 });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // The rest of the message quotes nearby lines, which may hold a PIN.
    const [cause] = error.message.replace(/^Invalid TOML document: /, '').split('\n');
    throw new UserError(`${path}:${error.line}:${error.column}: this is not valid TOML: ${cause}.`, {
      remedy: 'Fix that line, and run the command again.',
    });
  }
}

function encodingFaultOf(bytes: Buffer): string | undefined {
  const text = decodeUtf8(bytes);
  if (text === undefined || text.includes('\0'))
    return 'it is saved as UTF-16, and the service reads only UTF-8';
  return /\r(?!\n)/.test(text) ? 'its lines end in a bare carriage return' : undefined;
}

export function readConfig(givenPath: string): ServiceConfig {
  const path = resolve(givenPath);
  if (existsSync(join(path, 'config.toml'))) {
    throw new UserError(`Cannot read ${path}: it is a folder.`, {
      remedy: `Name the file, ${join(path, 'config.toml')}.`,
    });
  }
  const text = readTextFile(path);
  return {
    ...interpretConfig(path, parseToml(text, path)),
    encodingFault: encodingFaultOf(readFileSync(path)),
    toml11Syntax: findToml11Syntax(text),
  };
}

/** Writes a config's `document`, changed or not, as TOML. */
export function formatConfig(document: TomlTable): string {
  return stringify(document, { numbersAsFloat: true });
}
