import { type Arrival, describeArrival, type ReceivedRequest } from './history.js';
import type { Run } from './run.js';

/** How the requests since the last selection or reset compare with what is served. */
export interface MockResult {
  /** `failed` from the first unmatched request on; `passed` once every expected request has come. */
  state: 'passed' | 'failed' | 'pending';
  matched: number;
  unmatched: number;
  /** The tests whose requests have to come next. */
  awaited: string[];
  /** The first unmatched requests. */
  mismatches: ReceivedRequest[];
}

const mostMismatches = 10;
const mostMismatchBytes = 1024 * 1024;

export class Tally {
  #matched = 0;
  #unmatched = 0;
  #mismatchBytes = 0;
  readonly #mismatches: Arrival[] = [];

  count(arrival: Arrival): void {
    if (arrival.outcome === 'matched') this.#matched += 1;
    if (arrival.outcome !== 'unmatched') return;
    this.#unmatched += 1;
    if (this.#mismatches.length === mostMismatches || this.#mismatchBytes > mostMismatchBytes) return;
    this.#mismatches.push(arrival);
    this.#mismatchBytes += arrival.bytes.length;
  }

  state(run: Run): MockResult['state'] {
    if (this.#unmatched > 0) return 'failed';
    return run.isComplete ? 'passed' : 'pending';
  }

  result(run: Run): MockResult {
    return {
      state: this.state(run),
      matched: this.#matched,
      unmatched: this.#unmatched,
      awaited: run.awaited.map(({ name }) => name),
      mismatches: this.#mismatches.map(describeArrival),
    };
  }
}
