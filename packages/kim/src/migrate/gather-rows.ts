// Goes through the old stores, and refuses whatever cannot become exactly one row.
import { shellWord } from '@parsec-conformance/support';
import { faultCodes, sameContent } from '../check/load-store.js';
import { isTpmRootRecord } from '../check/providers/tpm.js';
import { type FindingCode, remedies } from '../check/remedies.js';
import { type Deployment, storesOf } from '../check/startup.js';
import { isConvertedTpmKey } from '../check/key-material.js';
import { locateStores } from '../config/locate.js';
import { providerByNumber, providers } from '../identifiers.js';
import { permissionDenied } from '../store/files.js';
import { type Flaw, isNamed, type Store, type StoreRecord } from '../store/store.js';
import { type PlannedRow, planRow, type MigrationInput, type ValidRecord } from './plan-rows.js';
import type { Refusals } from './refusals.js';

// Flaws of spelling are not here: a row has no path, so they go away.
const flawCodes: Readonly<Partial<Record<Flaw['kind'], FindingCode>>> = {
  content: 'mapping-corrupt',
  'path-not-utf8': 'mapping-name-invalid',
  'name-not-base64': 'mapping-name-invalid',
  'provider-not-number': 'provider-folder-unknown',
  'row-version': 'row-invalid',
  'row-value': 'row-invalid',
};

function obstacleOf(record: StoreRecord, writer: Deployment): [FindingCode, string] | undefined {
  for (const { kind, detail } of record.flaws) {
    if (kind === 'unreadable') throw permissionDenied(record.location);
    if (flawCodes[kind] !== undefined) return [flawCodes[kind], detail];
  }
  if (record.row !== undefined) return undefined;
  if (providerByNumber(record.provider) === undefined)
    return ['provider-folder-unknown', `there is no provider ${record.provider}`];
  const isRawPkcs11 = record.provider === providers.Pkcs11.number && writer.release.idEncoding === 'raw';
  return isRawPkcs11 && record.content?.id.length !== 4
    ? ['id-invalid', 'its id is not four bytes']
    : undefined;
}

function isValid(record: StoreRecord): record is ValidRecord {
  return isNamed(record) && record.content !== undefined;
}

function refuseFaults(store: Store, { choices }: MigrationInput, refusals: Refusals): void {
  for (const { kind, location, detail } of store.faults) {
    if (kind === 'unreadable' || kind === 'internal-folder' || choices.leftOutPaths.has(location)) continue;
    const code = faultCodes[kind];
    const remedy = `${remedies[code]} Or take only what can still be read with --leave-out ${shellWord(location)}`;
    refusals.add({
      code,
      severity: 'loss',
      message: `The store cannot be read in full: ${detail}.`,
      remedy,
      location,
    });
  }
}

/** Of two copies of one key, returns the one to keep. Returns undefined if they are different keys. */
function betterCopy(one: PlannedRow, other: PlannedRow): PlannedRow | undefined {
  if (one.provider !== other.provider) return undefined;
  if (sameContent(one, other) || isConvertedTpmKey(other, one)) return one;
  return isConvertedTpmKey(one, other) ? other : undefined;
}

function withoutClashes(
  rows: readonly PlannedRow[],
  input: MigrationInput,
  refusals: Refusals,
): PlannedRow[] {
  const { layout, release, choices } = input;
  const locations = locateStores(layout.config, release, layout.servicePaths);
  const databaseOf = new Map<string | undefined, string>(
    locations.map(({ manager, path }) => [manager, path]),
  );
  const byPrimaryKey = new Map<string, PlannedRow>();
  for (const row of rows) {
    const database = databaseOf.get(row.manager) ?? row.manager;
    const primaryKey = JSON.stringify([database, row.row.authenticator, row.application, row.name]);
    const holder = byPrimaryKey.get(primaryKey);
    const kept = holder ? betterCopy(holder, row) : row;
    if (kept) {
      byPrimaryKey.set(primaryKey, kept);
      continue;
    }
    const rival = `the ${providerByNumber(holder?.provider)?.type ?? 'other'} key in ${holder?.location ?? ''}`;
    const suggestion = `${choices.selectorOf(row.source)}=${row.name.replaceAll('=', '-')}-${row.provider}`;
    refusals.refuseRecord(row.source, {
      code: 'name-clash',
      message: `would have the same name as ${rival}, and SQLite keeps only one key of a name for each application.`,
      remedy: `Rename it with --rename ${shellWord(suggestion)} and tell its client the new name.`,
    });
  }
  return [...byPrimaryKey.values()];
}

/** Returns the rows of reachable keys first, so that they keep their names, and decide how a key file is converted. */
export function gatherRows(input: MigrationInput, refusals: Refusals): PlannedRow[] {
  const { before, stores } = input.sources;
  const reachedIn = new Map<StoreRecord, Deployment>();
  for (const { keys, startup } of before.toReversed())
    for (const { record, reachable } of keys) if (reachable) reachedIn.set(record, startup);

  const rows: PlannedRow[] = [];
  for (const store of stores) {
    refuseFaults(store, input, refusals);
    const { startup } = before.findLast((device) => storesOf(device.startup).includes(store)) ?? before[0];
    for (const record of store.records.filter((one) => !input.choices.leftOut.has(one))) {
      const deployment = reachedIn.get(record) ?? startup;
      const obstacle = obstacleOf(record, deployment);
      const row = obstacle === undefined && isValid(record) && planRow(record, { store, deployment }, input);
      if (row) rows.push(row);
      // A root record holds no key, and the service writes a new one.
      if (obstacle && !isTpmRootRecord(record)) {
        refusals.refuseRecord(record, {
          code: obstacle[0],
          message: `cannot be carried over: ${obstacle[1]}.`,
        });
      }
    }
  }
  const rank = ({ source }: PlannedRow): number => (reachedIn.has(source) ? 0 : 1);
  return withoutClashes(
    rows.toSorted((one, other) => rank(one) - rank(other)),
    input,
    refusals,
  );
}
