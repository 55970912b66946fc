// What a release makes of a store as it opens it, before any provider has seen it.
import { dirname, join } from 'node:path';
import { authenticatorNumbers, internalApplication } from '../identifiers.js';
import type { Release } from '../releases.js';
import {
  type Flaw,
  isNamed,
  keyIdentity,
  type Store,
  type StoreFault,
  type StoreRecord,
} from '../store/store.js';
import type { Ledger } from './ledger.js';
import type { Severity } from './prediction.js';
import type { FindingCode } from './remedies.js';
import type { Situation } from './situation.js';

export const faultCodes: Readonly<Record<Exclude<StoreFault['kind'], 'unreadable'>, FindingCode>> = {
  'wrong-kind': 'store-obstructed',
  'internal-folder': 'internal-folder-junk',
  database: 'database-damaged',
  schema: 'database-schema',
};

function checkFaults(store: Store, { release }: Situation, ledger: Ledger): void {
  for (const { kind, location, detail } of store.faults) {
    if (kind === 'unreadable' || (kind === 'internal-folder' && !release.internalKeys)) continue;
    ledger.report('fatal', location, {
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
    ledger.report('warning', `${store.path}-${store.recoveredFrom}`, { code: 'database-recovered', message });
  }
}

function checkAccess(store: Store, { release, account }: Situation, ledger: Ledger): void {
  const deniedToUs = new Set(
    store.faults.filter(({ kind }) => kind === 'unreadable').map(({ location }) => location),
  );
  const isFolder = store.type === 'OnDisk';
  for (const path of deniedToUs) account.requireDeniedToo(path, store.access.get(path), isFolder);

  for (const [path, access] of store.access) {
    const needsRead = isFolder || path === store.path;
    const needsSearch = isFolder || path === dirname(store.path);
    if (
      deniedToUs.has(path) ||
      (needsRead && !account.may('read', access)) ||
      (needsSearch && !account.may('search', access))
    ) {
      ledger.report('fatal', path, {
        code: 'store-unreadable',
        message: `This cannot be read by ${account.label}.`,
      });
    }
  }

  const internalFolder = join(store.path, internalApplication);
  const keepsInternalFolder = isFolder && release.internalKeys;
  for (const path of [
    ...(release.setsStoreMode ? [store.path] : []),
    ...(keepsInternalFolder ? [internalFolder] : []),
  ]) {
    if (account.mayChangeMode(store.access.get(path))) continue;
    const message = `Each start sets the mode of this path, which ${account.label} does not own.`;
    ledger.report('fatal', path, { code: 'store-not-owned', message });
  }
  if (
    keepsInternalFolder &&
    !store.access.has(internalFolder) &&
    !account.may('write', store.access.get(store.path))
  ) {
    const message = `The folder ${internalApplication}/ has to be made here, and ${account.label} may not.`;
    ledger.report('fatal', store.path, { code: 'store-not-writable', message });
  }
}

function judgeFlaw(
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

function checkRecord(record: StoreRecord, { release, account }: Situation, ledger: Ledger): void {
  const deniedToUs = record.flaws.some(({ kind }) => kind === 'unreadable');
  if (deniedToUs) account.requireDeniedToo(record.location, record.access, false);
  if (deniedToUs || !account.may('read', record.access)) {
    ledger.reportRecord('fatal', record, {
      code: 'store-unreadable',
      message: `cannot be read by ${account.label}.`,
    });
  }
  for (const flaw of record.flaws) {
    const [code, severity] = judgeFlaw(flaw, record, release) ?? [];
    if (code === undefined || severity === undefined) continue;
    const effect = severity === 'fatal' ? 'stops the service' : 'will stop later releases';
    ledger.reportRecord(severity, record, { code, message: `${effect}: ${flaw.detail}.` });
  }
  if (
    record.provider !== undefined &&
    record.row === undefined &&
    record.provider > release.highestProviderNumber
  ) {
    const message = `stops the service: release ${release.version} has no provider ${record.provider}.`;
    ledger.reportRecord('fatal', record, { code: 'provider-folder-unknown', message });
  }
  if (record.row?.authenticator === authenticatorNumbers.Internal && !release.internalKeys) {
    const message = `stops the service: release ${release.version} has no authenticator ${authenticatorNumbers.Internal}.`;
    ledger.reportRecord('fatal', record, { code: 'root-record-unsupported', message });
  }
}

export function sameContent({ content: one }: StoreRecord, { content: other }: StoreRecord): boolean {
  if (one === undefined || other === undefined) return false;
  return (
    Buffer.compare(one.id, other.id) === 0 && Buffer.compare(one.attributeBytes, other.attributeBytes) === 0
  );
}

/** Paths that are spelled differently can name one key. The service keeps whichever it happens to read last. */
function withoutDuplicates(records: readonly StoreRecord[], ledger: Ledger): StoreRecord[] {
  const byIdentity = new Map<string, StoreRecord>();
  for (const record of records) {
    const identity = keyIdentity(record);
    const twin = byIdentity.get(identity);
    const kept = twin === undefined || record.flaws.length < twin.flaws.length ? record : twin;
    byIdentity.set(identity, kept);
    if (twin === undefined || sameContent(twin, record)) continue;
    const message = `is also in ${(kept === twin ? record : twin).location}, with other content. The service may use either.`;
    ledger.reportRecord('risk', kept, { code: 'mapping-duplicated', message });
  }
  return [...byIdentity.values()];
}

/** Reports what would stop or trouble the service, and returns the records that name a key. */
export function loadStore(store: Store, situation: Situation, ledger: Ledger): StoreRecord[] {
  checkFaults(store, situation, ledger);
  checkAccess(store, situation, ledger);
  const seesInternal = situation.release.internalKeys || store.type === 'SQLite';
  const records = store.records.filter((record) => seesInternal || !record.internal);
  for (const record of records) checkRecord(record, situation, ledger);
  const named = records.filter(isNamed);
  const mayRepeat = store.type === 'OnDisk' && named.some(({ flaws }) => flaws.length > 0);
  return mayRepeat ? withoutDuplicates(named, ledger) : named;
}
