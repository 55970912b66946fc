import type { ProviderType } from '@parsec-conformance/targets';
import { type ConfigChange, configChanges } from './config-changes.js';
import { type Damage, keyFileDamages, onDiskDamages, removeKeyFile, sqliteDamages } from './damages.js';
import type { KeySet } from './sample-keys.js';
import { isAtLeast } from './versions.js';
import type { Manager } from './write-store.js';

export type HardwareEvent = 'key-removed' | 'rebooted' | 'replaced';

/** What a writer puts in a store, and what happens to it before a reader opens it. */
export interface Scenario {
  id: string;
  providers: readonly ProviderType[];
  managers: readonly Manager[];
  /** By default, every pair. */
  pairs?: (writer: string, reader: string) => boolean;
  keys?: KeySet;
  /** A release that uses each key once, straight after the writer. */
  usedUnder?: string;
  damage?: Damage;
  newConfig?: ConfigChange;
  migrated?: boolean;
  hardware?: HardwareEvent;
}

export const allProviders: readonly ProviderType[] = ['MbedCrypto', 'Pkcs11', 'Tpm'];
export const allManagers: readonly Manager[] = ['OnDisk', 'SQLite'];
export const firstWithSqlite = '1.0.0';

const mbed = { providers: ['MbedCrypto'], managers: allManagers } as const;
const mbedOnDisk = { ...mbed, managers: ['OnDisk'] } as const;
const tpm = { providers: ['Tpm'], managers: allManagers } as const;
const tpmOnDisk = { ...tpm, managers: ['OnDisk'] } as const;

const writtenBy =
  (...writers: string[]) =>
  (writer: string): boolean =>
    writers.includes(writer);
const upgradeToSqlite = (writer: string, reader: string): boolean =>
  isAtLeast(reader, firstWithSqlite) && isAtLeast(reader, writer);

/** Damage needs only one writer for each reader, but one whose key files the reader can use. */
function damagedStores(
  manager: Manager,
  table: Record<string, Pick<Scenario, 'damage' | 'newConfig'>>,
): Scenario[] {
  const pairs = (writer: string, reader: string): boolean =>
    manager === 'SQLite'
      ? writer === firstWithSqlite && isAtLeast(reader, firstWithSqlite)
      : writer === (reader === '0.6.0' ? '0.6.0' : '0.8.1');
  return Object.entries(table).map(([id, change]) => ({
    id,
    ...mbed,
    managers: [manager],
    pairs,
    ...change,
  }));
}

function each<T, K extends string>(field: K, table: Record<string, T>): Record<string, Record<K, T>> {
  return Object.fromEntries(
    Object.entries(table).map(([id, value]) => [id, { [field]: value } as Record<K, T>]),
  );
}

export const scenarios: readonly Scenario[] = [
  { id: 'unchanged', providers: allProviders, managers: allManagers },
  { id: 'migrated', providers: allProviders, managers: ['OnDisk'], pairs: upgradeToSqlite, migrated: true },
  { id: 'dangling', ...mbed, damage: removeKeyFile },
  { id: 'dangling', providers: ['Pkcs11'], managers: allManagers, hardware: 'key-removed' },
  { id: 'tpm-rebooted', ...tpm, hardware: 'rebooted' },
  {
    id: 'tpm-used-then-rebooted',
    ...tpmOnDisk,
    pairs: writtenBy('0.6.0', '0.7.2', '0.8.0'),
    usedUnder: '1.5.0',
    hardware: 'rebooted',
  },
  {
    id: 'tpm-replaced',
    ...tpm,
    pairs: (writer, reader) => isAtLeast(writer, '1.4.1') && isAtLeast(reader, '1.4.1'),
    hardware: 'replaced',
  },
  {
    id: 'imported-keys',
    ...tpmOnDisk,
    keys: 'imported',
    pairs: writtenBy('0.6.0', '0.7.2', '0.8.0', '0.8.1', '1.5.0'),
  },
  { id: 'cipher-key', ...mbedOnDisk, keys: 'cipher', pairs: (writer) => isAtLeast(writer, '1.1.0') },
  { id: 'varied-keys', ...mbedOnDisk, keys: 'varied', pairs: writtenBy('0.6.0', '0.7.2', '1.5.0') },
  {
    id: 'varied-keys-migrated',
    ...mbedOnDisk,
    keys: 'varied',
    pairs: (writer, reader) => writer === '0.6.0' && upgradeToSqlite(writer, reader),
    migrated: true,
  },
  ...damagedStores('OnDisk', each('damage', { ...onDiskDamages, ...keyFileDamages })),
  ...damagedStores('SQLite', each('damage', sqliteDamages)),
  ...allManagers.flatMap((manager) => damagedStores(manager, each('newConfig', configChanges))),
];
