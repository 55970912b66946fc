import type { Writable } from 'node:stream';
import { describeStatus, toHex } from '@parsec-conformance/codec';
import { escapeControls, plural } from '@parsec-conformance/support';
import { type RawRequest, explainMismatch } from './engine/history.js';
import { operationNameOf } from './engine/match-keys.js';
import { clearRealTimeout, setRealTimeout } from './real-timers.js';

const flushDelayMs = 50;
const maxUnreadBytes = 1024 * 1024;
const maxBytesShown = 256;

function mismatchLines(arrival: RawRequest): string[] {
  const { number, bytes, test } = arrival;
  const action = test === undefined ? 'closed the connection' : `sent the default response, ${test}`;
  const hex = `${toHex(bytes.subarray(0, maxBytesShown))}${bytes.length > maxBytesShown ? '…' : ''}`;
  return [
    `#${number} no match for this ${operationNameOf(bytes)} request; ${action}`,
    ...[...explainMismatch(arrival), `received: ${hex}`].map((line) => `  ${line}`),
  ];
}

function describeAnswer({ outcome, test, bytes, status, reason }: RawRequest): string {
  if (test !== undefined) return `matched ${escapeControls(test)}`;
  const refusal = status ? `: ${describeStatus(status)}${reason ? `: ${escapeControls(reason)}` : ''}` : '';
  return `${outcome} ${operationNameOf(bytes)}${refusal}`;
}

/** Logs each request. If nobody reads it, lines are dropped, so that the mock neither waits nor grows. */
export class RequestLog {
  readonly #stream: Writable;
  #text = '';
  #dropped = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(stream: Writable) {
    this.#stream = stream;
  }

  add(arrival: RawRequest): void {
    if (this.#stream.writableLength > maxUnreadBytes) {
      this.#dropped += 1;
    } else if (arrival.outcome === 'unmatched') {
      this.#text += `${mismatchLines(arrival).map(escapeControls).join('\n')}\n`;
      this.flush();
    } else {
      // A write for each match would cost as much as answering it.
      this.#text += `#${arrival.number} ${describeAnswer(arrival)}\n`;
      this.#timer ??= setRealTimeout(() => this.flush(), flushDelayMs);
    }
  }

  flush(): void {
    clearRealTimeout(this.#timer);
    this.#timer = undefined;
    const gap = this.#dropped === 0 ? '' : `(${plural(this.#dropped, 'request')} not logged)\n`;
    if (gap || this.#text) this.#stream.write(gap + this.#text);
    this.#text = '';
    this.#dropped = 0;
  }
}
