// The one rule for every upgrade: the same owners reach the same keys, on the same hardware, with the same policy.
import { isDeepStrictEqual } from 'node:util';
import { groupBy, plural } from '@parsec-conformance/support';
import { authenticatorName, authenticatorNumbers } from '../identifiers.js';
import { keySelector, type NamedRecord, type StoreRecord } from '../store/store.js';
import { canShareMaterial, findCrossProviderIds, separateDatabases } from './check-shared-ids.js';
import { hardwareChange } from './compare-hardware.js';
import type { DeviceDescription, KeyAccess } from './describe-device.js';
import { markExistingDamage } from './existing-damage.js';
import { ownerAndName } from './finding-collector.js';
import { isConvertedTpmKey } from './key-material.js';
import { authenticatorOf } from './startup.js';

/** What the user asked a migration to change. */
export interface RequestedChanges {
  /** The old record that a new one was made from. */
  sourceOf(record: StoreRecord): StoreRecord;
  /** What an old key is to be called. Undefined if it is not carried over. */
  newNameOf(record: NamedRecord): Pick<NamedRecord, 'application' | 'name'> | undefined;
  renamesApplication(application: string): boolean;
  changesPolicy(record: StoreRecord): boolean;
}

const noChanges: RequestedChanges = {
  sourceOf: (record) => record,
  newNameOf: (record) => record,
  renamesApplication: () => false,
  changesPolicy: () => false,
};

interface OldKey extends KeyAccess {
  readonly device: DeviceDescription;
}

/** The key that a reachable mapping led to before, under the same name. */
type Matches = ReadonlyMap<KeyAccess, OldKey>;

function requestName(provider: number | undefined, key: ReturnType<RequestedChanges['newNameOf']>): string {
  return JSON.stringify([provider, key?.application, key?.name]);
}

function isSameKey(old: KeyAccess, key: KeyAccess): boolean {
  return old.material === key.material || isConvertedTpmKey(old.record, key.record);
}

class Comparison {
  readonly #after: DeviceDescription;
  readonly #requested: RequestedChanges;
  readonly #oldKeys: readonly OldKey[];
  /** A record that is in several descriptions is here as the first one has it. */
  readonly #byRecord: ReadonlyMap<StoreRecord, OldKey>;
  readonly #mergesStores: boolean;
  #reachableByMaterial: ReadonlyMap<string | undefined, readonly OldKey[]> | undefined;

  constructor(before: readonly DeviceDescription[], after: DeviceDescription, requested: RequestedChanges) {
    this.#after = after;
    this.#requested = requested;
    this.#oldKeys = before.flatMap((device) => device.keys.map((key) => ({ ...key, device })));
    this.#byRecord = new Map(this.#oldKeys.toReversed().map((key) => [key.record, key]));
    this.#mergesStores = before.length > 1;
  }

  run(): void {
    const matches = new Map<KeyAccess, OldKey>();
    // Most keys keep their very record, and need no index by name, which is costly for a large store.
    for (const key of this.#after.keys) {
      const old = this.#byRecord.get(key.record);
      if (old?.reachable && key.reachable && old.material === key.material) matches.set(key, old);
    }
    const unchanged = new Set(matches.values());
    const changedByName = groupBy(
      this.#oldKeys.filter(
        (old) => old.reachable && !unchanged.has(old) && this.#requested.newNameOf(old.record),
      ),
      ({ record }) => requestName(record.provider, this.#requested.newNameOf(record)),
    );
    for (const key of this.#after.keys) {
      const known = matches.get(key);
      const oldKeys = known ? [] : (changedByName.get(requestName(key.record.provider, key.record)) ?? []);
      const match = known ?? (key.reachable ? oldKeys.find((old) => isSameKey(old, key)) : undefined);
      const source = this.#byRecord.get(this.#requested.sourceOf(key.record));
      this.#checkHardware(match ?? source, key);
      if (match) {
        matches.set(key, match);
        this.#checkPolicy(match, key);
      } else if (key.reachable && oldKeys.length === 0) this.#checkGain(source, key);
    }
    if (changedByName.size > 0) this.#checkLosses(changedByName);
    this.#checkCrossProviderIds();
    if (this.#mergesStores) this.#checkMergedIds(matches);
    this.#checkAuthenticator(matches);
  }

  /** The start-up rules explain nearly every loss. This finds the rest, such as another key under the old name. */
  #checkLosses(changedByName: ReadonlyMap<string, readonly OldKey[]>): void {
    const { keys, collector } = this.#after;
    const byName = groupBy(keys, ({ record }) => requestName(record.provider, record));
    const isExplained = ({ record }: KeyAccess): boolean => {
      const { fate, isLost } = collector.statusOf(record);
      return isLost === true || fate === 'hidden';
    };
    for (const [name, oldKeys] of changedByName) {
      const current = byName.get(name) ?? [];
      const reachable = current.filter((key) => key.reachable);
      const lost = oldKeys.find((old) => !reachable.some((key) => isSameKey(old, key)));
      if (lost === undefined || [lost, ...current].some(isExplained)) continue;
      const effect =
        reachable.length > 0 ? 'its name will lead to another key' : 'no mapping will lead to it';
      collector.reportRecord('loss', (reachable[0] ?? lost).record, {
        code: 'key-lost',
        message: `will be lost: ${effect}.`,
      });
    }
  }

  #checkGain(source: OldKey | undefined, key: KeyAccess): void {
    if (this.#after.collector.statusOf(key.record).fate === 'deleted') return;
    this.#reachableByMaterial ??= groupBy(
      this.#oldKeys.filter(({ reachable }) => reachable),
      ({ material }) => material,
    );
    const [owner] = this.#reachableByMaterial.get(key.material) ?? [];
    if (owner === undefined && source && this.#wasRenamedToBeReachable(source)) return;
    const what = owner ? `will lead to ${ownerAndName(owner.record)}` : 'will become reachable';
    this.#reportGain(key, `is unreachable today, and ${what}.`);
  }

  /** Renaming an application asks for exactly this, if nothing but its name kept it from its keys. */
  #wasRenamedToBeReachable({ record, servedBy, authenticator, device: { startup } }: OldKey): boolean {
    return (
      this.#requested.renamesApplication(record.application) &&
      servedBy !== undefined &&
      authenticator === authenticatorNumbers[authenticatorOf(startup.config, startup.release)]
    );
  }

  #checkCrossProviderIds(): void {
    for (const [row, other, message] of findCrossProviderIds(this.#after.keys)) {
      const source = this.#byRecord.get(this.#requested.sourceOf(row.record));
      if (!source?.otherMaterials.some((material) => material === other.material))
        this.#reportGain(row, message, separateDatabases);
    }
  }

  /** A store that went out of use may have a mapping whose key id has been given to another key since. */
  #checkMergedIds(matches: Matches): void {
    const keys = [...matches.keys()].filter(canShareMaterial);
    for (const group of groupBy(keys, ({ material }) => material).values()) {
      const [first] = group;
      if (
        first === undefined ||
        group.every((key) => matches.get(key)?.device === matches.get(first)?.device)
      )
        continue;
      for (const key of group) {
        const other = group.find((one) => matches.get(one)?.device !== matches.get(key)?.device) ?? first;
        const message = `has the same key id as ${ownerAndName(other.record)} in another store, so one of the two is out of date.`;
        this.#reportGain(key, message, 'Keep only the mapping that its client still uses.');
      }
    }
  }

  #reportGain({ record }: KeyAccess, message: string, remedy?: string): void {
    const change = `owner:${keySelector(record)}`;
    this.#after.collector.reportRecord('risk', record, { code: 'key-owner-gained', message, remedy, change });
  }

  #checkPolicy(old: KeyAccess, { record }: KeyAccess): void {
    const isSame = isDeepStrictEqual(old.record.content?.attributes, record.content?.attributes);
    if (isSame || this.#requested.changesPolicy(record)) return;
    this.#after.collector.reportRecord('risk', record, {
      code: 'key-policy-changed',
      message: `will have other attributes than it has in ${old.record.location}.`,
      change: `policy:${keySelector(record)}`,
    });
  }

  /** Two providers matter, and are nearly always one: the one that gets the requests, and the one that erases. */
  #checkHardware(old: OldKey | undefined, key: KeyAccess): void {
    if (old === undefined) return;
    const { collector, startup } = this.#after;
    const pairs = [
      [old.claim?.provider ?? old.servedBy, key.claim?.provider, key.claim?.erasesDeadMappings],
      [old.servedBy, key.servedBy, false],
    ] as const;
    for (const [was, is, canErase] of pairs) {
      if (was === undefined || is === undefined) continue;
      const before = { provider: was, release: old.device.startup.release };
      const change = hardwareChange(before, { provider: is, release: startup.release });
      if (change === undefined) continue;
      collector.reportRecord(change.erases ? 'loss' : 'risk', key.record, change);
      if (collector.accepts(change)) continue;
      if (change.erases && canErase) collector.erase(key.record);
      else collector.assign(key.record, 'unknown', 'whether the new config leads to the same hardware');
      return;
    }
  }

  #checkAuthenticator(matches: Matches): void {
    const { collector, startup } = this.#after;
    const current = authenticatorOf(startup.config, startup.release);
    // A new application name says who is to own the keys, except under Direct, where anyone can claim it.
    const moved = [...matches.values()].filter(
      ({ authenticator, record }) =>
        authenticator !== authenticatorNumbers[current] &&
        (current === 'Direct' || !this.#requested.renamesApplication(record.application)),
    );
    for (const [old = '', keys] of groupBy(moved, ({ authenticator }) => authenticatorName(authenticator))) {
      const owner = current === 'Direct' ? 'anyone who claims' : `whichever ${current} client has`;
      collector.report('risk', startup.config.path, {
        code: 'authenticator-changed',
        message: `The authenticator changes from ${old} to ${current}, so ${plural(keys.length, 'key')} will belong to ${owner} the application's name.`,
        change: `authenticator:${old}=${current}`,
      });
    }
  }
}

/**
 * Adds a finding to `after` for each difference from `before`, and marks the findings that `before` has too.
 * `before` has several descriptions when stores are merged: the device as it runs comes first.
 */
export function compareDevices(
  before: readonly DeviceDescription[],
  after: DeviceDescription,
  requested: RequestedChanges = noChanges,
): void {
  new Comparison(before, after, requested).run();
  markExistingDamage(before, after, (record) => requested.sourceOf(record));
}
