import type { Readable } from 'node:stream';
import { limits } from '@parsec-conformance/support';

/** Like node:readline, but a line that never ends cannot use up the memory. Blank lines are skipped. */
export function readLines(stream: Readable, onLine: (line: string) => void, onTooLong: () => void): void {
  let parts: Buffer[] = [];
  let length = 0;
  stream.on('data', (chunk: Buffer) => {
    let start = 0;
    for (let end = chunk.indexOf('\n'); end !== -1 && !stream.destroyed; end = chunk.indexOf('\n', start)) {
      const line = Buffer.concat([...parts, chunk.subarray(start, end)])
        .toString()
        .trim();
      [parts, length, start] = [[], 0, end + 1];
      if (line !== '') onLine(line);
    }
    parts.push(chunk.subarray(start));
    length += chunk.length - start;
    if (length > limits.adapterLineBytes) {
      stream.destroy();
      onTooLong();
    }
  });
}
