// What a release makes of a store as it opens it, before any provider has seen it.
import { relative } from 'node:path';
import { authenticatorNumbers, providerByNumber } from '../identifiers.js';
import type { Release } from '../releases.js';
import {
  type Flaw,
  isNamed,
  keyIdentity,
  type Store,
  type StoreProblem,
  type StoreRecord,
} from '../store/store.js';
import { checkAccess } from './check-access.js';
import type { FindingCollector } from './finding-collector.js';
import type { Severity } from './prediction.js';
import type { FindingCode } from './remedies.js';
import type { Startup } from './startup.js';

export const faultCodes: Readonly<Record<Exclude<StoreProblem['kind'], 'unreadable'>, FindingCode>> = {
  'wrong-kind': 'store-obstructed',
  'internal-folder': 'internal-folder-junk',
  database: 'database-damaged',
  schema: 'database-schema',
};

function checkFaults(store: Store, { release }: Startup, collector: FindingCollector): void {
  for (const { kind, location, detail } of store.faults) {
    if (kind === 'unreadable' || (kind === 'internal-folder' && !release.internalKeys)) continue;
    collector.report('fatal', location, {
      code: faultCodes[kind],
      message: `The service cannot open the store: ${detail}.`,
    });
  }
  if (store.recoveredFrom !== undefined) {
    const state =
      store.recoveredFrom === 'journal'
        ? 'an unfinished transaction, which is undone'
        : 'changes, which are applied';
    const message = `This file holds ${state} when the service starts, and in this check.`;
    collector.report('warning', `${store.path}-${store.recoveredFrom}`, {
      code: 'database-recovered',
      message,
    });
  }
}

/** The service skips such a link, but it may stand for keys on a volume that is not mounted or was not copied. */
export function checkLinks({ path: storePath, brokenLinks }: Store, collector: FindingCollector): void {
  const message = 'This link is broken, so any keys behind it could not be checked.';
  for (const path of brokenLinks)
    collector.report('risk', path, {
      code: 'link-broken',
      message,
      change: `broken-link:${relative(storePath, path)}`,
    });
}

function checkFlaw(
  { kind }: Flaw,
  record: StoreRecord,
  release: Release,
): [FindingCode, Severity] | undefined {
  const onDiskInternal = record.internal && record.row === undefined;
  switch (kind) {
    case 'unreadable':
    case 'provider-not-canonical':
      return undefined;
    case 'content':
      return [onDiskInternal ? 'internal-folder-junk' : 'mapping-corrupt', 'fatal'];
    case 'path-not-utf8':
      return ['mapping-name-invalid', 'fatal'];
    case 'name-not-base64':
      if (onDiskInternal) return ['internal-folder-junk', 'fatal'];
      return ['mapping-name-invalid', release.undecodableName === 'fatal' ? 'fatal' : 'warning'];
    case 'name-not-padded':
      return ['mapping-name-unpadded', release.base64Padding === 'exact' ? 'fatal' : 'warning'];
    case 'provider-not-number':
      return ['provider-folder-unknown', 'fatal'];
    case 'row-version':
    case 'row-value':
      return ['row-invalid', 'fatal'];
  }
}

function checkRecord(record: StoreRecord, { release, account }: Startup, collector: FindingCollector): void {
  const deniedToUs = record.flaws.some(({ kind }) => kind === 'unreadable');
  if (deniedToUs) account.requireDeniedToo(record.location, record.access, false);
  if (deniedToUs || !account.may('read', record.access)) {
    collector.reportRecord('fatal', record, {
      code: 'store-unreadable',
      message: `cannot be read by ${account.label}.`,
    });
  }
  for (const flaw of record.flaws) {
    const [code, severity] = checkFlaw(flaw, record, release) ?? [];
    if (code === undefined || severity === undefined) continue;
    const effect = severity === 'fatal' ? 'stops the service' : 'will stop later releases';
    collector.reportRecord(severity, record, { code, message: `${effect}: ${flaw.detail}.` });
  }
  if (
    record.provider !== undefined &&
    record.row === undefined &&
    record.provider > release.highestProviderNumber
  ) {
    const message = `stops the service: release ${release.version} has no provider ${record.provider}.`;
    collector.reportRecord('fatal', record, { code: 'provider-folder-unknown', message });
  }
  if (record.row?.authenticator === authenticatorNumbers.Internal && !release.internalKeys) {
    const message = `stops the service: release ${release.version} has no authenticator ${authenticatorNumbers.Internal}.`;
    collector.reportRecord('fatal', record, { code: 'root-record-unsupported', message });
  }
}

export function sameContent({ content: one }: StoreRecord, { content: other }: StoreRecord): boolean {
  if (one === undefined || other === undefined) return false;
  return (
    Buffer.compare(one.id, other.id) === 0 && Buffer.compare(one.attributeBytes, other.attributeBytes) === 0
  );
}

/** Paths that are spelled differently can name one key. The service keeps whichever it happens to read last. */
function withoutDuplicates(records: readonly StoreRecord[], collector: FindingCollector): StoreRecord[] {
  const byIdentity = new Map<string, StoreRecord>();
  for (const record of records) {
    const identity = keyIdentity(record);
    const twin = byIdentity.get(identity);
    const kept = twin === undefined || record.flaws.length < twin.flaws.length ? record : twin;
    byIdentity.set(identity, kept);
    if (twin === undefined || sameContent(twin, record)) continue;
    const message = `is also in ${(kept === twin ? record : twin).location}, with other content. The service may use either.`;
    collector.reportRecord('risk', kept, { code: 'mapping-duplicated', message });
  }
  return [...byIdentity.values()];
}

/** One name under two providers is legal on disk, but is best known about before a move to SQLite. */
function checkNameClashes(records: readonly StoreRecord[], collector: FindingCollector): void {
  const providerOfName = new Map<string, number | undefined>();
  for (const record of records.filter(({ internal }) => !internal)) {
    const fullName = JSON.stringify([record.application, record.name]);
    const other = providerByNumber(providerOfName.get(fullName) ?? record.provider);
    providerOfName.set(fullName, record.provider);
    if (other === undefined || other.number === record.provider) continue;
    const message = `has the same name as a ${other.type} key. An on-disk store allows that, and SQLite does not.`;
    collector.reportRecord('warning', record, { code: 'name-clash', message });
  }
}

/** Reports what would stop or trouble the service, and returns the records that name a key. */
export function loadStore(store: Store, startup: Startup, collector: FindingCollector): StoreRecord[] {
  checkFaults(store, startup, collector);
  checkAccess(store, startup, collector);
  checkLinks(store, collector);
  const seesInternal = startup.release.internalKeys || store.type === 'SQLite';
  const records = store.records.filter((record) => seesInternal || !record.internal);
  for (const record of records) checkRecord(record, startup, collector);
  const named = records.filter(isNamed);
  if (store.type === 'OnDisk' && startup.release.managerTypes.includes('SQLite'))
    checkNameClashes(named, collector);
  const mayRepeat = store.type === 'OnDisk' && named.some(({ flaws }) => flaws.length > 0);
  return mayRepeat ? withoutDuplicates(named, collector) : named;
}
