import { join } from 'node:path';
import { attempt, FormatError } from '../format/byte-reader.js';
import { convertKeyFile, decodeKeyFile, keyFileName, withAlgorithmInSecondSlot } from '../format/key-file.js';
import { idNumber } from '../format/key-id.js';
import { isCipher } from '../format/psa-algorithms.js';
import { providers } from '../identifiers.js';
import { readSmallFile } from '../store/files.js';
import { describeKeyFile, type KeyFiles } from '../store/key-files.js';
import { permissionDenied, type StoreRecord } from '../store/store.js';
import type { PlannedRow } from './plan-rows.js';
import type { Refusals } from './refusals.js';

export interface PlannedKeyFiles {
  /** The content that each file is to have, by name. */
  readonly mapped: ReadonlyMap<string, Buffer>;
  readonly unmapped: ReadonlyMap<string, Buffer>;
}

function fileNameOf({ provider, content }: StoreRecord): string | undefined {
  const id = provider === providers.MbedCrypto.number && content ? idNumber(content.id) : undefined;
  return id === undefined ? undefined : keyFileName(id);
}

function readWhole(folder: string, name: string): Buffer {
  const { bytes } = readSmallFile(join(folder, name));
  if (bytes === undefined) throw permissionDenied(join(folder, name));
  return bytes;
}

/** A file that does not decode is left as it is, for the check of the result to refuse. */
function repair(file: Buffer, row: PlannedRow, repairCipherKeys: boolean): Buffer | FormatError {
  const facts = attempt(() => decodeKeyFile(file));
  if (facts instanceof FormatError) return file;
  if (facts.format === 'old') {
    row.repairs.push('key-file-converted');
    return attempt(() => convertKeyFile(file, row.content.attributes.key_policy));
  }
  if (!repairCipherKeys || !isCipher(facts.algorithm)) return file;
  row.repairs.push('cipher-moved');
  return withAlgorithmInSecondSlot(file);
}

export function planKeyFiles(
  rows: readonly PlannedRow[],
  leftOut: Iterable<StoreRecord>,
  { folder, names }: KeyFiles,
  repairCipherKeys: boolean,
  refusals: Refusals,
): PlannedKeyFiles {
  const mapped = new Map<string, Buffer>();
  for (const row of rows) {
    const name = fileNameOf(row);
    if (name === undefined || !names.has(name) || mapped.has(name)) continue;
    const file = readWhole(folder, name);
    const repaired = repair(file, row, repairCipherKeys);
    if (repaired instanceof FormatError) {
      const message = `has a key file that cannot be converted: ${repaired.message}.`;
      refusals.refuseRecord(row.source, { code: 'key-file-corrupt', message, location: join(folder, name) });
    }
    mapped.set(name, repaired instanceof FormatError ? file : repaired);
  }
  const givenUp = new Set([...leftOut].map(fileNameOf));
  const unmapped = [...names].filter((name) => !mapped.has(name) && !givenUp.has(name));
  return { mapped, unmapped: new Map(unmapped.map((name) => [name, readWhole(folder, name)])) };
}

/** The planned files as a check sees them. They keep the paths of their sources, which is what a finding has to name. */
export function asKeyFiles({ mapped }: PlannedKeyFiles, folder: string): KeyFiles {
  return {
    folder,
    names: new Set(mapped.keys()),
    read: (name) => describeKeyFile(join(folder, name), mapped.get(name)),
  };
}
