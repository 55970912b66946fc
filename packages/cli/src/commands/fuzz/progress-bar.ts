import { plural } from '@parsec-conformance/support';
import { progress } from '../../output.js';

const barWidth = 24;

/** A bar that is redrawn in a terminal. In a log, it is a line for each tenth of the cases. */
export class ProgressBar {
  readonly #isTerminal = process.stderr.isTTY === true && process.env['TERM'] !== 'dumb';
  #tenths = 0;

  update({ cases, count, findings }: { cases: number; count: number; findings: number }): void {
    const share = cases / count;
    const bar = '#'.repeat(Math.floor(share * barWidth)).padEnd(barWidth, '-');
    const line = `[${bar}] ${cases}/${count} cases, ${plural(findings, 'finding')}`;
    if (this.#isTerminal) {
      this.clear();
      process.stderr.write(line.slice(0, (process.stderr.columns || 80) - 1));
    } else if (Math.floor(share * 10) > this.#tenths) {
      this.#tenths = Math.floor(share * 10);
      progress(line);
    }
  }

  clear(): void {
    if (this.#isTerminal) process.stderr.write('\r\x1b[K');
  }
}
