// Turns each record of the old stores into the row that the new release needs.
import { canPresent } from '../check/check-reach.js';
import { bigEndianId } from '../check/providers/mbed-crypto.js';
import { isTpmRootRecord } from '../check/providers/tpm.js';
import { authenticatorOf, claims, type Deployment, storeOf } from '../check/startup.js';
import type { ProviderConfig, ServiceConfig } from '../config/read-config.js';
import { withRandomisedEcdsa } from '../format/attributes.js';
import type { MappingContent } from '../format/mapping.js';
import { authenticatorNumbers, providerByNumber, providers } from '../identifiers.js';
import type { Release } from '../releases.js';
import type { KeyFiles } from '../store/key-files.js';
import type { NamedRecord, Store, StoreRecord } from '../store/store.js';
import type { Choices } from './choices.js';
import type { Repair } from './migration.js';

export type ValidRecord = NamedRecord & { readonly content: MappingContent };

/** A row to be written. Its location stays that of its source, which is what a finding has to name. */
export interface PlannedRow extends ValidRecord {
  readonly row: Required<NonNullable<StoreRecord['row']>>;
  readonly source: ValidRecord;
  /** The key manager of the new config whose database takes it. */
  readonly manager: string | undefined;
  /** Whether a client could reach it before. If none could, carrying it over as it is loses nothing. */
  readonly wasReachable: boolean;
  readonly repairs: Repair[];
}

export interface MigrationInput {
  readonly source: Deployment;
  readonly keyFiles: KeyFiles;
  readonly release: Release;
  readonly config: ServiceConfig;
  readonly choices: Choices;
}

function repairId(
  { content: { id }, provider, row }: ValidRecord,
  { source, keyFiles }: MigrationInput,
): [Uint8Array, Repair?] {
  if (row !== undefined || source.release.idEncoding !== 'raw' || id.length !== 4) return [id];
  if (provider === providers.Pkcs11.number) return [id.toReversed(), 'pkcs11-id-reversed'];
  const isSwapped = provider === providers.MbedCrypto.number && bigEndianId(id, keyFiles) !== undefined;
  return isSwapped ? [id.toReversed(), 'id-byte-order'] : [id];
}

/** The provider of the new config that is to have a record. A stale copy in a store that its provider did not use gets none. */
function newProviderFor(
  record: StoreRecord,
  owner: ProviderConfig | undefined,
  { source, config }: MigrationInput,
): ProviderConfig | undefined {
  const type = providerByNumber(record.provider)?.type;
  const isStale = owner === undefined && source.config.providers.some((provider) => provider.type === type);
  const candidates = config.providers.filter((provider) => provider.type === type && !isStale);
  return candidates.find(({ name }) => name === owner?.name) ?? candidates.at(-1);
}

function fallbackManager(store: Store, { source, config }: MigrationInput): string | undefined {
  const sameName = config.managers.find(({ name }) =>
    source.managers.some((old) => old.store === store && old.manager === name),
  );
  return (sameName ?? config.managers[0])?.name;
}

/** Gives nothing for a record of the service's own that the new release cannot read, and does not need. */
export function planRow(record: ValidRecord, store: Store, input: MigrationInput): PlannedRow | undefined {
  const { source, release, config, choices } = input;
  if (record.internal && !release.internalKeys && isTpmRootRecord(record)) return undefined;
  const kind = providerByNumber(record.provider);
  const owner = source.config.providers.findLast(
    (provider) => storeOf(provider, source) === store && claims(provider, record),
  );
  const newProvider = newProviderFor(record, owner, input);

  const oldAuthenticator = authenticatorOf(source.config, source.release);
  const recorded = record.internal ? authenticatorNumbers.Internal : record.row?.authenticator;
  const isCurrent = recorded === undefined || recorded === authenticatorNumbers[oldAuthenticator];
  const row = {
    authenticator: isCurrent ? authenticatorNumbers[authenticatorOf(config, release)] : recorded,
    providerUuid: (newProvider ? kind?.uuid : record.row?.providerUuid) ?? kind?.uuid ?? '',
    providerName: newProvider?.name ?? record.row?.providerName ?? kind?.defaultName ?? '',
  };
  const application =
    (record.internal ? undefined : choices.newApplications.get(record.application)) ?? record.application;
  const name = choices.newNames.get(record) ?? record.name;
  const [id, idRepair] = repairId(record, input);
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
    manager: newProvider?.manager ?? fallbackManager(store, input),
    wasReachable: owner !== undefined && isCurrent && canPresent(oldAuthenticator, record.application),
    repairs,
  };
}
