// Checked by hand: a schema library would take longer to load than the whole simulator.
import type { KeyObject } from 'node:crypto';
import { didYouMean, UserError } from '@parsec-conformance/support';

export interface PreloadedKey {
  /** The owner: a name, or a uid with the `unix_peer` authenticator. */
  application: string | number;
  name: string;
  /** As in a case: `key_type`, `key_bits` and `key_policy`. */
  attributes: unknown;
  /** What PsaImportKey takes, as bytes or hex; or PEM text; or a KeyObject. Without it the key is generated. */
  data?: string | Uint8Array | KeyObject;
}

export interface SimulatorOptions {
  /** By default `direct`. */
  authenticator?: 'direct' | 'unix_peer';
  /** The applications that may call ListClients and DeleteClient. */
  admins?: readonly (string | number)[];
  /** With `unix_peer`, the uids that a client may claim. By default only that of this process. */
  peerUids?: readonly number[] | 'any';
  /** The service's `allow_deprecated`: whether keys such as DES, or for SHA-1, can be generated. */
  allowDeprecated?: boolean;
  /** The keys that are there at the start and after each reset. */
  keys?: readonly PreloadedKey[];
}

export interface Settings {
  authenticator: 'direct' | 'unix_peer';
  admins: readonly string[];
  peerUids: readonly number[] | 'any';
  allowDeprecated: boolean;
}

export function badOption(path: string, problem: string, remedy?: string): never {
  throw new UserError(`Simulator ${path}: ${problem}.`, { remedy });
}

export function readMapping(
  value: unknown,
  path: string,
  fields: readonly string[],
): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    badOption(path, `expected a mapping (fields: ${fields.join(', ')})`);
  const unknown = Object.keys(value).find((name) => !fields.includes(name));
  if (unknown !== undefined) {
    const problem = `no field ${JSON.stringify(unknown)} (fields: ${fields.join(', ')})`;
    badOption(path, problem, didYouMean(unknown, fields));
  }
  return value as Record<string, unknown>;
}

function readList(value: unknown, path: string): unknown[] {
  return Array.isArray(value) ? value : badOption(path, 'expected a list');
}

function readUid(value: unknown, path: string): number {
  const uid = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
  if (typeof uid !== 'number' || uid !== uid >>> 0) badOption(path, 'expected a uid, from 0 to 4294967295');
  return uid;
}

export function readApplication(
  value: unknown,
  path: string,
  authenticator: Settings['authenticator'],
): string {
  if (authenticator === 'unix_peer') return String(readUid(value, path));
  const name = Number.isSafeInteger(value) ? String(value) : value;
  if (typeof name !== 'string' || name === '' || /\p{Surrogate}/u.test(name))
    badOption(path, 'expected an application name');
  return name;
}

function readPeerUids(value: unknown): Settings['peerUids'] {
  if (value === undefined) return [process.geteuid?.() ?? 0];
  if (value === 'any') return value;
  if (!Array.isArray(value)) badOption('peerUids', 'expected a list of uids, or any');
  return value.map((uid, index) => readUid(uid, `peerUids[${index}]`));
}

export function readOptions(options: unknown): { settings: Settings; keys: unknown[] } {
  const fields = ['authenticator', 'admins', 'peerUids', 'allowDeprecated', 'keys'];
  const given = readMapping(options, 'options', fields);
  const { authenticator = 'direct', admins = [], peerUids, allowDeprecated = false, keys = [] } = given;
  if (authenticator !== 'direct' && authenticator !== 'unix_peer')
    badOption('authenticator', 'expected direct or unix_peer');
  if (typeof allowDeprecated !== 'boolean') badOption('allowDeprecated', 'expected true or false');
  if (peerUids !== undefined && authenticator !== 'unix_peer')
    badOption('peerUids', 'only the unix_peer authenticator has them');
  return {
    settings: {
      authenticator,
      admins: readList(admins, 'admins').map((admin, index) =>
        readApplication(admin, `admins[${index}]`, authenticator),
      ),
      peerUids: readPeerUids(peerUids),
      allowDeprecated,
    },
    keys: readList(keys, 'keys'),
  };
}
