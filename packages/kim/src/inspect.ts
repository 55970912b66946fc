import { basename } from 'node:path';
import { UserError } from '@parsec-conformance/support';
import { compareKeys } from './check/predict.js';
import type { KeyAttributes, Lifetime } from './format/attributes.js';
import { isKeyFileName } from './format/key-file.js';
import { describeKeyId, type KeyIdForm } from './format/key-id.js';
import type { ManagerType } from './identifiers.js';
import { findStoresBelow } from './store/find-stores.js';
import { readStore } from './store/read-store.js';
import { isNamed, requireReadable, type Store, type StoreRecord } from './store/store.js';

export interface InspectedKey {
  readonly application: string;
  /** Null in an on-disk store, which does not record it. */
  readonly authenticator: number | null;
  readonly provider: number | null;
  /** Recorded by SQLite stores only. */
  readonly providerName?: string;
  readonly name: string;
  /** A key of the service's own, which no client sees. */
  readonly internal: boolean;
  readonly attributes: KeyAttributes;
  readonly lifetime: Lifetime;
  readonly id: KeyIdForm;
  readonly location: string;
}

/** What a store holds. It has no key material and no TPM auth values, so it is safe to print. */
export interface Inspection {
  readonly type: ManagerType;
  readonly path: string;
  readonly keys: readonly InspectedKey[];
  /** Damage, and paths that the service would not have written. `kim check` says what each does to a release. */
  readonly problems: readonly { readonly location: string; readonly message: string }[];
  /** Paths that no release looks at. */
  readonly ignored: readonly string[];
  readonly recoveredFrom?: Store['recoveredFrom'];
}

function inspectRecord(record: StoreRecord): InspectedKey[] {
  if (!isNamed(record) || record.content === undefined) return [];
  const { application, name, provider, internal, row, content, location } = record;
  const { attributes, lifetime } = content;
  const id = describeKeyId(content.id, provider, internal);
  const owner = { application, authenticator: row?.authenticator ?? null };
  return [
    {
      ...owner,
      provider: provider ?? null,
      providerName: row?.providerName,
      name,
      internal,
      attributes,
      lifetime,
      id,
      location,
    },
  ];
}

const remedy = "Name the folder in the config's store_path, or the file in its sqlite_db_path.";

function requireStore(store: Store): void {
  if (!store.exists) throw new UserError(`Cannot read ${store.path}: it does not exist.`, { remedy });
  requireReadable(store);
  const fault = store.faults.find(({ kind }) => kind === 'wrong-kind' || kind === 'database');
  if (fault && store.records.length === 0)
    throw new UserError(`${store.path} is not a key store: ${fault.detail}.`, { remedy });
}

/** A folder without mappings may be a working directory, or a device's copy, with the store somewhere below. */
async function storeAtOrBelow(given: Store): Promise<Store> {
  if (given.type !== 'OnDisk' || given.records.some((record) => isNamed(record) && record.content))
    return given;
  const [found, ...others] = await findStoresBelow(given.path);
  if (others.length > 0) {
    const paths = [found, ...others].map((store) => store?.path).sort();
    throw new UserError(
      `${given.path} is not a key store, but has ${paths.length} below it: ${paths.join(', ')}.`,
      {
        remedy: 'Name one of them.',
      },
    );
  }
  if (found) return found;
  const sign = given.ignored
    .map((path) => basename(path))
    .find((name) => name === 'config.toml' || isKeyFileName(name));
  if (sign === undefined || given.records.some(isNamed)) return given;
  throw new UserError(`${given.path} holds ${sign} and no mappings, so it is not the store itself.`, {
    remedy,
  });
}

/** Lists an on-disk store or a SQLite one, whichever is at the path or is the only one below it. */
export async function inspectStore(path: string): Promise<Inspection> {
  const given = await readStore(path);
  const store = given.exists ? await storeAtOrBelow(given) : given;
  requireStore(store);
  const flaws = store.records.flatMap(({ location, flaws }) =>
    flaws.map(({ detail }) => ({ location, detail })),
  );
  return {
    type: store.type,
    path: store.path,
    keys: store.records.flatMap(inspectRecord).sort(compareKeys),
    problems: [...store.faults, ...flaws].map(({ location, detail }) => ({ location, message: detail })),
    ignored: store.ignored,
    recoveredFrom: store.recoveredFrom,
  };
}
