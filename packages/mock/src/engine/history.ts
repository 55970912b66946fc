import { CodecError, formatDifference, type Message, toHex } from '@parsec-conformance/codec';
import { limits } from '@parsec-conformance/support';
import { tryDecodeRequest } from './match-keys.js';
import type { Nearest } from './nearest-test.js';

/** A request as it was received, and how it was handled. */
export interface RawRequest {
  /** Counts from 1, and goes on counting after a reset. */
  number: number;
  outcome: 'matched' | 'discovery' | 'handled' | 'simulated' | 'unmatched';
  bytes: Buffer;
  /** The test whose response was sent, which for an unmatched request is the default response. */
  test?: string;
  /** The status that the simulator answered with, and its reason if that is a refusal. */
  status?: number;
  reason?: string;
  nearest?: Nearest;
  /** Why it is unmatched, beyond how it differs from the nearest test. */
  problem?: string;
}

/** An arrival as plain values. */
export interface ReceivedRequest extends Omit<RawRequest, 'bytes'> {
  hex: string;
  /** Absent if the bytes are not one complete frame. */
  request?: Message;
}

export function describeArrival({ bytes, ...arrival }: RawRequest): ReceivedRequest {
  const request = tryDecodeRequest(bytes);
  return { ...arrival, hex: toHex(bytes), ...(request instanceof CodecError ? {} : { request }) };
}

/** Says in a few lines why a request matched nothing. Names in them are not escaped. */
export function explainMismatch({ nearest, problem }: Pick<RawRequest, 'nearest' | 'problem'>): string[] {
  const lines = problem === undefined ? [] : [problem];
  if (!nearest) return lines;
  lines.push(`the nearest test is ${nearest.test}:`);
  lines.push(...nearest.differences.map((difference) => `  ${formatDifference(difference)}`));
  if (nearest.differences[0]?.path === 'encoding') lines.push('The fields are the same: match by meaning.');
  return lines;
}

/** The latest arrivals, within a count and a size. The very latest is kept whatever its size. */
export class RequestHistory {
  readonly #ring = new Array<RawRequest | undefined>(limits.mockHistoryRequests).fill(undefined);
  #added = 0;
  #dropped = 0;
  #bytes = 0;

  /** How many requests it has dropped. */
  get dropped(): number {
    return this.#dropped;
  }

  add(arrival: RawRequest): void {
    this.#bytes += arrival.bytes.length;
    const { length } = this.#ring;
    while (this.#dropped < this.#added) {
      if (this.#added - this.#dropped < length && this.#bytes <= limits.mockHistoryBytes) break;
      this.#bytes -= this.#ring[this.#dropped % length]?.bytes.length ?? 0;
      this.#ring[this.#dropped % length] = undefined;
      this.#dropped += 1;
    }
    this.#ring[this.#added % length] = arrival;
    this.#added += 1;
  }

  /** Oldest first. */
  list(): RawRequest[] {
    const start = this.#dropped % this.#ring.length;
    return [...this.#ring.slice(start), ...this.#ring.slice(0, start)].filter((one) => one !== undefined);
  }
}
