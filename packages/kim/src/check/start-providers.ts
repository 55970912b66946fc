// The service builds its providers in the config's order, and each erases the mappings that it finds dead.
import { dirname } from 'node:path';
import type { ProviderConfig } from '../config/read-config.js';
import type { Store, StoreRecord } from '../store/store.js';
import { providerFailure } from './check-provider-settings.js';
import type { FindingCause, FindingCollector } from './finding-collector.js';
import { providerRules } from './providers/index.js';
import { useDifferentTokens, useSameLibrary } from './providers/pkcs11.js';
import { isTpmRootRecord } from './providers/tpm.js';
import type { MappingEffect } from './providers/rule.js';
import { listsRecord, type Startup, storeOf } from './startup.js';

/** The records of each store that name a key. */
export type LoadedStores = ReadonlyMap<Store, readonly StoreRecord[]>;

const fixProviders = 'Fix what stops the providers: the other findings name it.';

function failProvider(cause: FindingCause, { release, config }: Startup, collector: FindingCollector): void {
  collector.report(release.failedProvider === 'fatal' ? 'fatal' : 'warning', config.path, cause);
}

/** The finding for a provider that an earlier one rules out. */
function clash(
  provider: ProviderConfig,
  earlier: readonly ProviderConfig[],
  { release }: Startup,
): FindingCause | undefined {
  const byName = release.secondProviderOfType === 'takes-over';
  if (earlier.some((other) => (byName ? other.name === provider.name : other.type === provider.type))) {
    const message = byName
      ? `Two providers have the name "${provider.name}".`
      : `Release ${release.version} runs only one ${provider.type} provider.`;
    return { code: 'provider-duplicated', message };
  }
  if (!earlier.some((other) => useSameLibrary(provider, other))) return undefined;
  const message = `The provider "${provider.name}" has the PKCS11 library of an earlier one, and a library cannot be initialised twice.`;
  return { code: 'pkcs11-library-shared', message };
}

/** A failed deletion fails the provider. */
function withFailedDeletion(
  effect: MappingEffect,
  record: StoreRecord,
  store: Store,
  { account }: Startup,
): MappingEffect[] {
  const folder = dirname(store.type === 'OnDisk' ? record.location : store.path);
  if (effect.outcome !== 'deleted' || account.may('write', store.access.get(folder))) return [effect];
  const message = `stops its provider: ${account.label} may not erase it.`;
  return [
    effect,
    { outcome: 'provider-fails', cause: { code: 'store-not-writable', message, location: folder } },
  ];
}

/** The provider that lists a record, and how its start goes. */
export interface Claim {
  readonly provider: ProviderConfig;
  readonly runs: boolean;
  /** Whether start-up gets as far as this provider, and the provider gets through its checks. */
  readonly erasesDeadMappings: boolean;
}

function checkRecords(
  provider: ProviderConfig,
  store: Store,
  records: readonly StoreRecord[],
  startup: Startup,
  collector: FindingCollector,
): Claim {
  const reached = !collector.stopped;
  const toErase: StoreRecord[] = [];
  let fails = false;
  for (const record of records) {
    const { content } = record;
    const effects = content ? providerRules[provider.type]({ record, content, provider }, startup) : [];
    for (const effect of effects.flatMap((one) => withFailedDeletion(one, record, store, startup))) {
      switch (effect.outcome) {
        case 'unknown':
          collector.assign(record, 'unknown', effect.dependsOn);
          break;
        case 'provider-fails':
          fails = true;
          collector.reportRecord(
            startup.release.failedProvider === 'fatal' ? 'fatal' : 'loss',
            record,
            effect.cause,
          );
          break;
        case 'deleted':
          toErase.push(record);
          collector.reportRecord('loss', record, effect.cause);
          break;
        case 'hidden':
        case 'unusable':
          collector.lose(record, effect.outcome, effect.cause);
          break;
        default:
          collector.reportRecord(effect.outcome, record, effect.cause);
      }
    }
  }
  // A provider erases nothing until it has checked every mapping.
  const erasesDeadMappings = reached && !fails;
  if (erasesDeadMappings) for (const record of toErase) collector.erase(record);
  return { provider, runs: !fails, erasesDeadMappings };
}

function markRootKeyDependence(records: readonly StoreRecord[], collector: FindingCollector): void {
  const dependsOn =
    'whether this is the TPM that wrote the store, and has not been cleared: if not, the service does not start';
  for (const record of records) collector.assign(record, 'unknown', dependsOn);
}

/** Of two providers of one type the last gets every request, and may not find what the first one lists. */
function markShadowed(
  provider: ProviderConfig,
  records: readonly StoreRecord[],
  startup: Startup,
  collector: FindingCollector,
): void {
  const { config, release } = startup;
  const last = config.providers.findLast(({ type }) => type === provider.type) ?? provider;
  if (last === provider || release.secondProviderOfType !== 'takes-over') return;
  const tokenDiffers = records[0]?.row !== undefined && useDifferentTokens(provider, last, release);
  if (storeOf(last, startup) === storeOf(provider, startup) && !tokenDiffers) return;
  const message = `cannot be used: its requests go to the later provider "${last.name}", which does not have it.`;
  for (const record of records)
    if (!record.internal) collector.lose(record, 'unusable', { code: 'provider-shadowed', message });
}

export type Claimed = ReadonlyMap<StoreRecord, Claim>;

/** The records of a provider that could not be built, unless a later provider lists them. */
function claimForFailed(
  provider: ProviderConfig,
  loaded: LoadedStores,
  claimed: Map<StoreRecord, Claim>,
  startup: Startup,
  collector: FindingCollector,
): void {
  const store = storeOf(provider, startup);
  const records = (store && loaded.get(store)) ?? [];
  for (const record of records.filter((one) => listsRecord(provider, one) && !claimed.has(one))) {
    claimed.set(record, { provider, runs: false, erasesDeadMappings: false });
    if (startup.release.failedProvider === 'fatal' || record.internal) continue;
    const message = 'will be hidden: its provider does not start.';
    collector.lose(record, 'hidden', { code: 'provider-not-running', message, remedy: fixProviders });
  }
}

export function startProviders(loaded: LoadedStores, startup: Startup, collector: FindingCollector): Claimed {
  const { config, release } = startup;
  const claimed = new Map<StoreRecord, Claim>();
  const running: ProviderConfig[] = [];
  const unbuilt: ProviderConfig[] = [];
  for (const provider of config.providers.filter(({ type }) => release.providerTypes.includes(type))) {
    const store = storeOf(provider, startup);
    const obstacle = clash(provider, running, startup) ?? providerFailure(provider, startup);
    if (obstacle !== undefined || store === undefined) {
      const message = `The ${provider.type} provider names the key manager "${provider.manager ?? ''}", and there is none.`;
      failProvider(obstacle ?? { code: 'manager-unknown', message }, startup, collector);
      unbuilt.push(provider);
      continue;
    }
    const inStore = loaded.get(store) ?? [];
    const records = inStore.filter((record) => listsRecord(provider, record) && !claimed.has(record));
    const claim = checkRecords(provider, store, records, startup, collector);
    if (provider.type === 'Tpm' && inStore.some(isTpmRootRecord)) markRootKeyDependence(records, collector);
    markShadowed(provider, records, startup, collector);
    for (const record of records) claimed.set(record, claim);
    if (claim.runs) running.push(provider);
  }
  for (const provider of unbuilt) claimForFailed(provider, loaded, claimed, startup, collector);
  if (running.length === 0 && !collector.stopped) {
    const failed = config.providers.length > 0;
    const remedy = failed ? fixProviders : undefined;
    collector.report('fatal', config.path, {
      code: 'no-provider',
      message: 'The service is left with no provider.',
      remedy,
    });
  }
  return claimed;
}
