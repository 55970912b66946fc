import { type RawRequest, describeArrival, type ReceivedRequest } from './history.js';
import type { TestSequence } from './test-sequence.js';

/** How the requests since the last selection or reset compare with what is served. */
export interface MockResult {
  /** `failed` from the first unmatched request on; `passed` once every expected request has been received. */
  state: 'passed' | 'failed' | 'pending';
  matched: number;
  unmatched: number;
  /** The tests whose requests are expected next. */
  awaited: string[];
  /** The first unmatched requests. */
  mismatches: ReceivedRequest[];
}

const maxMismatches = 10;
const maxMismatchBytes = 1024 * 1024;

export class ResultTracker {
  #matched = 0;
  #unmatched = 0;
  #hasFallbackAnswered = false;
  #mismatchBytes = 0;
  readonly #mismatches: RawRequest[] = [];

  count(arrival: RawRequest): void {
    if (arrival.outcome === 'matched') this.#matched += 1;
    if (arrival.outcome === 'handled' || arrival.outcome === 'simulated') this.#hasFallbackAnswered = true;
    if (arrival.outcome !== 'unmatched') return;
    this.#unmatched += 1;
    if (this.#mismatches.length === maxMismatches || this.#mismatchBytes > maxMismatchBytes) return;
    this.#mismatches.push(arrival);
    this.#mismatchBytes += arrival.bytes.length;
  }

  state(sequence: TestSequence): MockResult['state'] {
    if (this.#unmatched > 0) return 'failed';
    const isDoneWithoutTests = this.#hasFallbackAnswered && sequence.activeSet.tests.length === 0;
    return sequence.isComplete || isDoneWithoutTests ? 'passed' : 'pending';
  }

  result(sequence: TestSequence): MockResult {
    return {
      state: this.state(sequence),
      matched: this.#matched,
      unmatched: this.#unmatched,
      awaited: sequence.awaited.map(({ name }) => name),
      mismatches: this.#mismatches.map(describeArrival),
    };
  }
}
