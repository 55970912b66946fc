import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { KimCell } from 'parsec-conformance/results';
import { fileError, UserError, writeFileAtomically } from 'parsec-conformance/support';
import type { WrittenKey } from './write-store.js';

/** What real releases did with a store. It holds no prediction. */
export interface Recording {
  keys: Omit<WrittenKey, 'witness'>[];
  /** By scenario, then by reader. */
  outcomes: Record<string, Record<string, string>>;
}

const recordingName = 'recording.json';

/** Refuses a folder that recording would overwrite and that is not an earlier recording. */
export function checkRecordingFolder(folder: string): void {
  if (existsSync(folder) && !existsSync(join(folder, recordingName))) {
    throw new UserError(`${folder} is in the way: it is not a recording.`, {
      remedy: 'Record into another folder.',
    });
  }
}

export function saveRecording(folder: string, written: string, keys: WrittenKey[], cells: KimCell[]): void {
  const recording: Recording = {
    keys: keys.map(({ application, name, provider, attributes }) => ({
      application,
      name,
      provider,
      attributes,
    })),
    outcomes: {},
  };
  for (const { scenario, reader, observed } of cells)
    (recording.outcomes[scenario] ??= {})[reader] = observed;
  try {
    rmSync(folder, { recursive: true, force: true });
    writeFileAtomically(join(folder, recordingName), `${JSON.stringify(recording, undefined, 2)}\n`);
    cpSync(written, folder, { recursive: true });
  } catch (error) {
    throw fileError('record into', folder, error);
  }
}
