import { join } from 'node:path';
import { tryDecode, FormatError } from '../format/byte-reader.js';
import { convertKeyFile, decodeKeyFile, keyFileName, withAlgorithmInSecondSlot } from '../format/key-file.js';
import { idNumber } from '../format/key-id.js';
import { asRandomisedEcdsa, isCipher, isDeterministicEcdsa } from '../format/psa-algorithms.js';
import { providers } from '../identifiers.js';
import { permissionDenied, readSmallFile } from '../store/files.js';
import { describeKeyFile, type KeyFiles } from '../store/key-files.js';
import type { StoreRecord } from '../store/store.js';
import type { Choices } from './choices.js';
import type { PlannedRow, MigrationInput } from './plan-rows.js';
import type { Refusals } from './refusals.js';

export interface PlannedKeyFiles {
  /** The content that each file is to have, by name. */
  readonly mapped: ReadonlyMap<string, Buffer>;
  readonly unmapped: ReadonlyMap<string, Buffer>;
}

const noAlgorithm = 0;

function fileNameOf({ provider, content }: StoreRecord): string | undefined {
  const id = provider === providers.MbedCrypto.number && content ? idNumber(content.id) : undefined;
  return id === undefined ? undefined : keyFileName(id);
}

function readWhole(folder: string, name: string): Buffer {
  const { bytes } = readSmallFile(join(folder, name));
  if (bytes === undefined) throw permissionDenied(join(folder, name));
  return bytes;
}

function repairPolicy(file: Buffer, row: PlannedRow, { repairCipherKeys }: Choices): Buffer {
  const { algorithm } = decodeKeyFile(file);
  if (row.repairs.includes('ecdsa-randomised') && isDeterministicEcdsa(algorithm))
    return withAlgorithmInSecondSlot(file, asRandomisedEcdsa(algorithm));
  if (repairCipherKeys !== true || !isCipher(algorithm)) return file;
  row.repairs.push('cipher-moved');
  return withAlgorithmInSecondSlot(file, noAlgorithm);
}

/** A file that does not decode is left as it is, for the check of the result to refuse. */
function repair(file: Buffer, row: PlannedRow, choices: Choices): Buffer | FormatError {
  const facts = tryDecode(() => decodeKeyFile(file));
  if (facts instanceof FormatError) return file;
  if (facts.format === 'new') return repairPolicy(file, row, choices);
  row.repairs.push('key-file-converted');
  return tryDecode(() => repairPolicy(convertKeyFile(file, row.content.attributes.key_policy), row, choices));
}

export function planKeyFiles(
  rows: readonly PlannedRow[],
  input: MigrationInput,
  refusals: Refusals,
): PlannedKeyFiles {
  const { choices } = input;
  const { folder, names } = input.sources.keyFiles;
  const mapped = new Map<string, Buffer>();
  for (const row of rows) {
    const name = fileNameOf(row);
    if (name === undefined || !names.has(name) || mapped.has(name)) continue;
    const file = readWhole(folder, name);
    const repaired = repair(file, row, choices);
    if (repaired instanceof FormatError) {
      const message = `has a key file that cannot be converted: ${repaired.message}.`;
      refusals.refuseRecord(row.source, { code: 'key-file-corrupt', message, location: join(folder, name) });
    }
    mapped.set(name, repaired instanceof FormatError ? file : repaired);
  }
  const givenUp = new Set([...choices.leftOut].map(fileNameOf));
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
