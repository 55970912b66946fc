import type { MappingContent } from '../format/mapping.js';
import type { ManagerType } from '../identifiers.js';
import { type Access, permissionDenied } from './files.js';

/** What is wrong with one record. Whether it matters depends on the release that reads it. */
export interface Flaw {
  readonly kind:
    | 'unreadable'
    | 'content'
    | 'path-not-utf8'
    | 'name-not-base64'
    | 'name-not-padded'
    | 'provider-not-number'
    | 'provider-not-canonical'
    | 'row-version'
    | 'row-value';
  /** A clause, such as "it is empty". */
  readonly detail: string;
}

/** One file or row that the service takes for a mapping. Whatever could not be decoded is absent. */
export interface StoreRecord {
  /** The file's path, or the database's path and the row. */
  readonly location: string;
  readonly application?: string;
  readonly name?: string;
  readonly provider?: number;
  /** A key of the service's own, which no client sees. */
  readonly internal: boolean;
  /** What only SQLite records. */
  readonly row?: {
    readonly authenticator?: number;
    readonly providerUuid?: string;
    readonly providerName?: string;
  };
  readonly content?: MappingContent;
  readonly flaws: readonly Flaw[];
  readonly access?: Access;
}

/** What is wrong with a store as a whole. */
export interface StoreProblem {
  readonly kind: 'wrong-kind' | 'unreadable' | 'internal-folder' | 'database' | 'schema';
  readonly location: string;
  readonly detail: string;
  readonly access?: Access;
}

/** A key store as its files are, whichever release is to read it. */
export interface Store {
  readonly type: ManagerType;
  readonly path: string;
  readonly exists: boolean;
  readonly records: readonly StoreRecord[];
  readonly faults: readonly StoreProblem[];
  /** Paths in an on-disk store that no release looks at. */
  readonly ignored: readonly string[];
  /** Those of the ignored paths that are links to nothing. */
  readonly brokenLinks: readonly string[];
  /** Whether its file system is mounted read-only. */
  readonly isReadOnly?: boolean;
  /** Owner and mode of the store itself and of each folder that the service needs, by path. */
  readonly access: ReadonlyMap<string, Access>;
  /** A file beside the database that was taken into account, as the service would at start-up. */
  readonly recoveredFrom?: 'journal' | 'wal';
}

export function emptyStore(type: ManagerType, path: string, exists: boolean): Store {
  return { type, path, exists, records: [], faults: [], ignored: [], brokenLinks: [], access: new Map() };
}

/** A record whose owner, provider and name are all known. */
export type NamedRecord = StoreRecord & { readonly application: string; readonly name: string };

export function isNamed(record: StoreRecord): record is NamedRecord {
  const hasProvider = record.provider !== undefined || record.row !== undefined;
  return record.application !== undefined && record.name !== undefined && hasProvider;
}

/** Tells keys apart as an on-disk store does. */
export function keyIdentity(record: StoreRecord): string {
  return JSON.stringify([record.internal, record.application, record.provider, record.name]);
}

/** How flags name a key: APPLICATION/PROVIDER/NAME. */
export function keySelector({ application, provider, name }: NamedRecord): string {
  return `${application}/${provider ?? ''}/${name}`;
}

/** Throws if part of a store is unreadable, since there may be keys in that part. */
export function requireReadable({ faults }: Store): void {
  const closed = faults.find(({ kind }) => kind === 'unreadable');
  if (closed) throw permissionDenied(closed.location);
}
