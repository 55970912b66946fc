import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeTest, formatTestFile, type ExchangeBytes } from '@parsec-conformance/cases';
import { decodeHeader, describeStatus, headerBytes } from '@parsec-conformance/codec';
import { fileError, writeFileAtomically } from '@parsec-conformance/support';
import { operationNameOf } from '../engine/match-keys.js';

// Enough that name order is the order of arrival.
const digits = 6;

/** A folder of numbered test files that only their owner can read. It adds to what is there. */
export class RecordingFolder {
  readonly #folder: string;
  #last: number;

  constructor(folder: string) {
    this.#folder = folder;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      const numbers = readdirSync(folder).map((name) => Number(/^(\d{1,12})-/.exec(name)?.[1] ?? 0));
      this.#last = numbers.reduce((highest, number) => Math.max(highest, number), 0);
    } catch (error) {
      throw fileError('record in', folder, error);
    }
  }

  /** Writes one exchange, and returns the path of its file. */
  add(frames: ExchangeBytes): string {
    const { request, response } = frames;
    const operation = operationNameOf(request);
    const status =
      response.length < headerBytes ? 'truncated' : describeStatus(decodeHeader(response).status);
    const name = `${String(this.#last + 1).padStart(digits, '0')}-${operation}`;
    const text = formatTestFile(describeTest(name, `Recorded ${operation}, answered ${status}`, frames));
    const path = join(this.#folder, `${name}.test.yaml`);
    writeFileAtomically(path, text, 0o600);
    this.#last += 1;
    return path;
  }
}
