import { formatFrame, type FrameEncoding, inspectFrame, parseFrameInput } from '@parsec-conformance/mock';
import { limits, UserError } from '@parsec-conformance/support';
import { print, printJson } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';

export interface DecodeOptions {
  request?: boolean;
  response?: boolean;
  encoding?: FrameEncoding;
  json?: boolean;
}

// The largest frame, as a list of numbers.
const maxInputBytes = 6 * limits.frameBytes;

async function readStandardInput(): Promise<Buffer> {
  if (process.stdin.isTTY) return Buffer.alloc(0);
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > maxInputBytes) throw new UserError(`The input is over the limit of ${maxInputBytes} bytes.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function decode(words: string[], options: DecodeOptions): Promise<void> {
  const given = words.join(' ');
  const input = given === '' || given === '-' ? await readStandardInput() : Buffer.from(given);
  const bytes = parseFrameInput(input, 'standard input', options.encoding);
  const frame = inspectFrame(bytes, options.request ? 'request' : options.response ? 'response' : undefined);
  if (options.json) printJson(frame);
  else print(formatFrame(frame, bytes));
  if (frame.problems.length > 0) process.exitCode = exitCodes.notFine;
}
