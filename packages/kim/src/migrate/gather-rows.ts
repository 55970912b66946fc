// Goes through the old stores, and refuses whatever cannot become exactly one row.
import { shellWord } from 'parsec-conformance/support';
import { faultCodes, sameContent } from '../check/load-store.js';
import { isTpmRootRecord } from '../check/providers/tpm.js';
import { type FindingCode, remedies } from '../check/remedies.js';
import { storesOf } from '../check/startup.js';
import { providerByNumber, providers } from '../identifiers.js';
import { permissionDenied } from '../store/files.js';
import { type Flaw, isNamed, type Store, type StoreRecord } from '../store/store.js';
import { type PlannedRow, planRow, type MigrationInput, type ValidRecord } from './plan-rows.js';
import type { Refusals } from './refusals.js';

// Flaws of spelling are not here: a row has no path, so they mend themselves.
const flawCodes: Readonly<Partial<Record<Flaw['kind'], FindingCode>>> = {
  content: 'mapping-corrupt',
  'path-not-utf8': 'mapping-name-invalid',
  'name-not-base64': 'mapping-name-invalid',
  'provider-not-number': 'provider-folder-unknown',
  'row-version': 'row-invalid',
  'row-value': 'row-invalid',
};

function obstacleOf(record: StoreRecord, { source }: MigrationInput): [FindingCode, string] | undefined {
  for (const { kind, detail } of record.flaws) {
    if (kind === 'unreadable') throw permissionDenied(record.location);
    if (flawCodes[kind] !== undefined) return [flawCodes[kind], detail];
  }
  if (record.row !== undefined) return undefined;
  if (providerByNumber(record.provider) === undefined)
    return ['provider-folder-unknown', `there is no provider ${record.provider}`];
  const isRawPkcs11 = record.provider === providers.Pkcs11.number && source.release.idEncoding === 'raw';
  return isRawPkcs11 && record.content?.id.length !== 4
    ? ['id-invalid', 'its id is not four bytes']
    : undefined;
}

function isValid(record: StoreRecord): record is ValidRecord {
  return isNamed(record) && record.content !== undefined;
}

function refuseFaults(store: Store, { choices }: MigrationInput, refusals: Refusals): void {
  for (const { kind, location, detail } of store.faults) {
    if (kind === 'unreadable' || kind === 'internal-folder' || choices.acceptedFaults.has(location)) continue;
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

function withoutClashes(
  rows: readonly PlannedRow[],
  { choices }: MigrationInput,
  refusals: Refusals,
): PlannedRow[] {
  const byPrimaryKey = new Map<string, PlannedRow>();
  for (const row of rows) {
    const primaryKey = JSON.stringify([row.manager, row.row.authenticator, row.application, row.name]);
    const holder = byPrimaryKey.get(primaryKey);
    if (holder === undefined) {
      byPrimaryKey.set(primaryKey, row);
    } else if (holder.provider !== row.provider || !sameContent(holder, row)) {
      const rival = `the ${providerByNumber(holder.provider)?.type ?? 'other'} key in ${holder.location}`;
      const suggestion = `${choices.selectorOf(row.source)}=${row.name.replaceAll('=', '-')}-${row.provider}`;
      refusals.refuseRecord(row.source, {
        code: 'name-clash',
        message: `would have the same name as ${rival}, and SQLite keeps only one key of a name for each application.`,
        remedy: `Rename it with --rename ${shellWord(suggestion)} and tell its client the new name.`,
      });
    }
  }
  return [...byPrimaryKey.values()];
}

export function gatherRows(input: MigrationInput, refusals: Refusals): PlannedRow[] {
  const rows: PlannedRow[] = [];
  for (const store of storesOf(input.source)) {
    refuseFaults(store, input, refusals);
    for (const record of store.records.filter((one) => !input.choices.leftOut.has(one))) {
      const obstacle = obstacleOf(record, input);
      const row = obstacle === undefined && isValid(record) ? planRow(record, store, input) : undefined;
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
  return withoutClashes(rows, input, refusals);
}
