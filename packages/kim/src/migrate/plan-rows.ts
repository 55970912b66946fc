// Turns each record of the old stores into the row that the new release needs.
import { bigEndianId } from '../check/providers/mbed-crypto.js';
import { isTpmRootRecord } from '../check/providers/tpm.js';
import { authenticatorOf, listsRecord, type Deployment, servingProvider, storeOf } from '../check/startup.js';
import type { ProviderConfig, ServiceConfig } from '../config/read-config.js';
import { withRandomisedEcdsa } from '../format/attributes.js';
import type { MappingContent } from '../format/mapping.js';
import { authenticatorNumbers, providerByNumber, providers } from '../identifiers.js';
import type { Release } from '../releases.js';
import type { KeyFiles } from '../store/key-files.js';
import type { NamedRecord, Store, StoreRecord } from '../store/store.js';
import type { Choices } from './choices.js';
import type { Layout } from './layout.js';
import type { Repair } from './migration.js';
import type { MigrationSources } from './sources.js';

export type ValidRecord = NamedRecord & { readonly content: MappingContent };

/** A row to be written. Its location stays that of its source, which is what a finding has to name. */
export interface PlannedRow extends ValidRecord {
  readonly row: Required<NonNullable<StoreRecord['row']>>;
  readonly source: ValidRecord;
  readonly sourceStore: string;
  /** The key manager of the new config whose database takes it. */
  readonly manager: string | undefined;
  readonly repairs: Repair[];
}

export interface MigrationInput {
  readonly sources: MigrationSources;
  readonly release: Release;
  readonly layout: Layout;
  readonly choices: Choices;
}

/** The store that a record is in, and the config and release that it was used with. */
export interface RecordOrigin {
  readonly store: Store;
  readonly deployment: Deployment;
}

export function newNameOf(record: NamedRecord, choices: Choices): Pick<NamedRecord, 'application' | 'name'> {
  const newApplication = record.internal ? undefined : choices.newApplications.get(record.application);
  return {
    application: newApplication ?? record.application,
    name: choices.newNames.get(record) ?? record.name,
  };
}

function repairId(
  { content: { id }, provider, row }: ValidRecord,
  writer: Release,
  keyFiles: KeyFiles,
): [Uint8Array, Repair?] {
  if (row !== undefined || writer.idEncoding !== 'raw' || id.length !== 4) return [id];
  if (provider === providers.Pkcs11.number) return [id.toReversed(), 'pkcs11-id-reversed'];
  const isSwapped = provider === providers.MbedCrypto.number && bigEndianId(id, keyFiles) !== undefined;
  return isSwapped ? [id.toReversed(), 'id-byte-order'] : [id];
}

/** The manager that takes a record with no provider: one of the same name as before, or else the first. */
function fallbackManager({ store, deployment }: RecordOrigin, config: ServiceConfig): string | undefined {
  const sameName = config.managers.find(({ name }) =>
    deployment.managers.some((old) => old.store === store && old.manager === name),
  );
  return (sameName ?? config.managers[0])?.name;
}

/** The provider of the new config that is to have a record. One in a store that its provider did not use stays there. */
function newProviderFor(
  record: StoreRecord,
  origin: RecordOrigin,
  config: ServiceConfig,
): ProviderConfig | undefined {
  const { store, deployment } = origin;
  const type = providerByNumber(record.provider)?.type;
  const oldProviders = deployment.config.providers.filter((provider) => provider.type === type);
  const old =
    oldProviders.findLast(
      (provider) => storeOf(provider, deployment) === store && listsRecord(provider, record),
    ) ?? servingProvider(type, store, deployment);
  const isStale = old === undefined && oldProviders.length > 0;
  const candidates = config.providers.filter(
    (provider) =>
      provider.type === type && (!isStale || provider.manager === fallbackManager(origin, config)),
  );
  return candidates.find(({ name }) => name === old?.name) ?? candidates.at(-1);
}

/** A row of another authenticator stays with it, unless the user gives its application a new name. */
function newAuthenticatorFor(record: NamedRecord, old: Deployment, input: MigrationInput): number {
  if (record.internal) return authenticatorNumbers.Internal;
  const recorded = record.row?.authenticator;
  const staysBehind =
    recorded !== undefined &&
    recorded !== authenticatorNumbers[authenticatorOf(old.config, old.release)] &&
    !input.choices.newApplications.has(record.application);
  return staysBehind ? recorded : authenticatorNumbers[authenticatorOf(input.layout.config, input.release)];
}

/** Returns undefined for a record of the service's own that the new release cannot read, and does not need. */
export function planRow(
  record: ValidRecord,
  origin: RecordOrigin,
  input: MigrationInput,
): PlannedRow | undefined {
  const { sources, release, layout, choices } = input;
  if (record.internal && !release.internalKeys && isTpmRootRecord(record)) return undefined;
  const kind = providerByNumber(record.provider);
  const newProvider = newProviderFor(record, origin, layout.config);
  const row = {
    authenticator: newAuthenticatorFor(record, origin.deployment, input),
    providerUuid: (newProvider ? kind?.uuid : record.row?.providerUuid) ?? kind?.uuid ?? '',
    providerName: newProvider?.name ?? record.row?.providerName ?? kind?.defaultName ?? '',
  };
  const { application, name } = newNameOf(record, choices);
  const [id, idRepair] = repairId(record, origin.deployment.release, sources.keyFiles);
  const randomises = choices.repairDeterministicKeys === true && kind === providers.MbedCrypto;
  const stored = randomises ? withRandomisedEcdsa(record.content) : record.content;

  const repairs: Repair[] = idRepair ? [idRepair] : [];
  if (stored !== record.content) repairs.push('ecdsa-randomised');
  if (application !== record.application || name !== record.name) repairs.push('renamed');
  if (record.row && record.row.providerName !== row.providerName) repairs.push('provider-renamed');
  if (record.row && record.row.authenticator !== row.authenticator) repairs.push('authenticator-changed');
  return {
    location: record.location,
    application,
    name,
    provider: record.provider,
    internal: record.internal,
    row,
    content: { ...stored, id },
    flaws: [],
    source: record,
    sourceStore: origin.store.path,
    manager: newProvider?.manager ?? fallbackManager(origin, layout.config),
    repairs,
  };
}
