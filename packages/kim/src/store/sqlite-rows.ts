import { tryDecode, FormatError } from '../format/byte-reader.js';
import { MappingDecoder } from '../format/mapping.js';
import { authenticatorName, authenticatorNumbers, providerKinds } from '../identifiers.js';
import type { Flaw, StoreRecord } from './store.js';

/** The columns that the service reads from each row, and the storage class that it insists on. */
export const valueColumns = {
  authenticator_id: 'integer',
  application_name: 'text',
  key_name: 'text',
  provider_uuid: 'text',
  provider_name: 'text',
  key_id: 'blob',
  key_attributes: 'blob',
} as const;

export const versionColumns = ['key_id_version', 'key_attributes_version'] as const;

type Column = keyof typeof valueColumns;
type Row = Readonly<Record<string, unknown>>;

/** Selects text as bytes, since the bindings would hide invalid UTF-8 and cut a name at a NUL. */
export function selectRows(hasRowId: boolean): string {
  const values = Object.entries(valueColumns).map(([column, type]) => {
    const value = type === 'integer' ? column : `CAST(${column} AS BLOB)`;
    return `${value} AS ${column}, typeof(${column}) AS ${column}_type`;
  });
  const otherVersion = versionColumns.map((column) => `${column} != 1`).join(' OR ');
  return `SELECT ${hasRowId ? 'rowid' : 'row_number() OVER ()'} AS number, ${values.join(', ')},
    (${otherVersion}) AS other_version FROM key_mapping`;
}

/** Turns the rows that `selectRows` gives into records. */
export class RowDecoder {
  readonly #path: string;
  readonly #text: InstanceType<typeof TextDecoder>;
  readonly #mappings = new MappingDecoder();

  constructor(path: string, encoding: string) {
    this.#path = path;
    this.#text = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  }

  decode(row: Row): StoreRecord {
    const flaws: Flaw[] = [];
    if (row['other_version']) flaws.push({ kind: 'row-version', detail: 'a version column is not 1' });
    for (const [column, type] of Object.entries(valueColumns)) {
      const found = String(row[`${column}_type`]);
      if (found !== type) flaws.push({ kind: 'row-value', detail: `its ${column} is ${found}, not ${type}` });
    }
    const authenticator =
      row['authenticator_id_type'] === 'integer' ? Number(row['authenticator_id']) : undefined;
    if (authenticator !== undefined && authenticatorName(authenticator) === undefined) {
      flaws.push({
        kind: 'row-value',
        detail: `its authenticator_id, ${authenticator}, is no authenticator's`,
      });
    }
    const providerUuid = this.#textOf(row, 'provider_uuid', flaws);
    const content = tryDecode(() =>
      this.#mappings.columns(bytesOf(row, 'key_id'), bytesOf(row, 'key_attributes')),
    );
    if (content instanceof FormatError)
      flaws.push({ kind: 'content', detail: `in key_attributes, ${content.message}` });
    return {
      location: `${this.#path} row ${String(row['number'])}`,
      application: this.#textOf(row, 'application_name', flaws),
      name: this.#textOf(row, 'key_name', flaws),
      provider: providerKinds.find(({ uuid }) => uuid === providerUuid?.toLowerCase())?.number,
      internal: authenticator === authenticatorNumbers.Internal,
      row: { authenticator, providerUuid, providerName: this.#textOf(row, 'provider_name', flaws) },
      content: content instanceof FormatError ? undefined : content,
      flaws,
    };
  }

  #textOf(row: Row, column: Column, flaws: Flaw[]): string | undefined {
    if (row[`${column}_type`] === 'null') return undefined;
    try {
      return this.#text.decode(bytesOf(row, column));
    } catch {
      flaws.push({ kind: 'row-value', detail: `its ${column} is not UTF-8` });
      return undefined;
    }
  }
}

function bytesOf(row: Row, column: Column): Uint8Array {
  const value = row[column];
  return value instanceof Uint8Array ? value : new Uint8Array();
}
