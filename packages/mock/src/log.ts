import type { Writable } from 'node:stream';
import { toHex } from 'parsec-conformance/codec';
import { escapeControls, plural } from 'parsec-conformance/support';
import { type Arrival, explainMismatch } from './engine/history.js';
import { operationIn } from './engine/meaning.js';

const gatherMs = 50;
const mostUnreadBytes = 1024 * 1024;
const mostBytesShown = 256;

function mismatchLines(arrival: Arrival): string[] {
  const { number, bytes, test } = arrival;
  const fate = test === undefined ? 'closed the connection' : `sent the default response, ${test}`;
  const hex = `${toHex(bytes.subarray(0, mostBytesShown))}${bytes.length > mostBytesShown ? '…' : ''}`;
  return [
    `#${number} no match for this ${operationIn(bytes)} request; ${fate}`,
    ...[...explainMismatch(arrival), `received: ${hex}`].map((line) => `  ${line}`),
  ];
}

/** Tells of each request. If nobody reads it, lines are dropped, so that the mock neither waits nor grows. */
export class RequestLog {
  readonly #stream: Writable;
  #text = '';
  #dropped = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(stream: Writable) {
    this.#stream = stream;
  }

  add(arrival: Arrival): void {
    if (this.#stream.writableLength > mostUnreadBytes) {
      this.#dropped += 1;
    } else if (arrival.outcome === 'unmatched') {
      this.#text += `${mismatchLines(arrival).map(escapeControls).join('\n')}\n`;
      this.flush();
    } else {
      // A write for each match would cost as much as answering it.
      const { number, test, bytes } = arrival;
      const what = test === undefined ? `discovery ${operationIn(bytes)}` : `matched ${escapeControls(test)}`;
      this.#text += `#${number} ${what}\n`;
      this.#timer ??= setTimeout(() => this.flush(), gatherMs);
    }
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const gap = this.#dropped === 0 ? '' : `(${plural(this.#dropped, 'request')} went unlogged)\n`;
    if (gap || this.#text) this.#stream.write(gap + this.#text);
    this.#text = '';
    this.#dropped = 0;
  }
}
