import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { KimCell } from '@parsec-conformance/results';
import { fileError, shippedPath, UserError, writeFileAtomically } from '@parsec-conformance/support';
import type { Witness } from '../observe/use-key.js';
import type { StorePlan } from './plan.js';
import { isAtLeast } from './versions.js';
import type { CreatedKey } from './write-store.js';

interface RecordedKey extends Omit<CreatedKey, 'witness'> {
  /** Its bytes are in base64. */
  witness?: Pick<Witness, 'operation'> & { publicKey?: string; sealed?: string };
}

/** What real releases did with a store. It holds no prediction. */
export interface Recording {
  keys: RecordedKey[];
  /** By scenario, then by reader. */
  outcomes: Record<string, Record<string, string>>;
}

const recordingName = 'recording.json';
/** The folder in a recording that holds the state of its token or TPM. */
export const hardwareFolder = 'hardware';

const toBase64 = (bytes?: Uint8Array): string | undefined => bytes && Buffer.from(bytes).toString('base64');
const fromBase64 = (text?: string): Buffer | undefined => (text ? Buffer.from(text, 'base64') : undefined);

export function readRecording(folder: string): Recording {
  const path = join(folder, recordingName);
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as Recording;
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** The folder of a store's recording in the shipped grid. */
export const gridRecording = ({ id }: StorePlan): string => shippedPath('fixtures', 'key-stores', id);

/** Before 0.8.1 a TPM key is kept as a saved context, which is void once that TPM has been switched off. */
export function outlastsHardwareRestart({ provider, writer, usedUnder }: StorePlan): boolean {
  return provider !== 'Tpm' || isAtLeast(usedUnder ?? writer, '0.8.1');
}

/**
 * Plans to load a store from a shipped recording, if one holds all that its keys need. Only the writer can
 * take a key off a token, so the cells that need that are left out.
 */
export function withRecording(store: StorePlan): StorePlan {
  const needed = store.provider === 'MbedCrypto' ? recordingName : hardwareFolder;
  const recording = [gridRecording(store), shippedPath('fixtures', 'hardware-stores', store.id)].find(
    (folder) => existsSync(join(folder, needed)),
  );
  if (recording === undefined) return store;
  return {
    ...store,
    recording,
    cells: store.cells.filter(({ scenario }) => scenario.hardware !== 'key-removed'),
  };
}

/** Copies a recording's working directory to `workdir`, and returns its keys as their writer saw them. */
export function loadRecording(folder: string, workdir: string): CreatedKey[] {
  const filter = (path: string): boolean => ![recordingName, hardwareFolder].includes(basename(path));
  cpSync(folder, workdir, { recursive: true, filter });
  return readRecording(folder).keys.map(({ witness, ...key }) => {
    // Or a reader would pass with another key under this name, or with one that no longer signs.
    if (witness === undefined) throw new UserError(`${folder} does not record what "${key.name}" could do.`);
    const { operation, publicKey, sealed } = witness;
    return { ...key, witness: { operation, publicKey: fromBase64(publicKey), sealed: fromBase64(sealed) } };
  });
}

/** Refuses a folder that recording would overwrite and that is not an earlier recording. */
export function checkRecordingFolder(folder: string): void {
  if (existsSync(folder) && !existsSync(join(folder, recordingName))) {
    throw new UserError(`${folder} is in the way: it is not a recording.`, {
      remedy: 'Record into another folder.',
    });
  }
}

export function saveRecording(
  folder: string,
  { written, savedHardware, keys }: { written: string; savedHardware: string; keys: CreatedKey[] },
  cells: KimCell[],
): void {
  const recording: Recording = {
    keys: keys.map(({ witness: { operation, publicKey, sealed }, ...key }) => ({
      ...key,
      witness: { operation, publicKey: toBase64(publicKey), sealed: toBase64(sealed) },
    })),
    outcomes: {},
  };
  for (const { scenario, reader, observed } of cells)
    (recording.outcomes[scenario] ??= {})[reader] = observed;
  try {
    rmSync(folder, { recursive: true, force: true });
    writeFileAtomically(join(folder, recordingName), `${JSON.stringify(recording, undefined, 2)}\n`);
    cpSync(written, folder, { recursive: true });
    if (existsSync(savedHardware)) cpSync(savedHardware, join(folder, hardwareFolder), { recursive: true });
  } catch (error) {
    throw fileError('record into', folder, error);
  }
}
