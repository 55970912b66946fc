import { formatFrame, inspectFrame, parseFrameText } from '@parsec-conformance/mock';
import { decodeText, limits, UserError } from '@parsec-conformance/support';
import { print, printJson } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';

export interface DecodeOptions {
  request?: boolean;
  response?: boolean;
  encoding?: 'hex' | 'base64';
  json?: boolean;
}

// The largest frame, as hex with a space after each byte.
const maxInputBytes = 3 * limits.frameBytes;

async function readStandardInput(): Promise<string> {
  if (process.stdin.isTTY) return '';
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > maxInputBytes) throw new UserError(`The input is over the limit of ${maxInputBytes} bytes.`);
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks), 'standard input');
}

export async function decode(words: string[], options: DecodeOptions): Promise<void> {
  const given = words.join(' ');
  const bytes = parseFrameText(
    given === '' || given === '-' ? await readStandardInput() : given,
    options.encoding,
  );
  const frame = inspectFrame(bytes, options.request ? 'request' : options.response ? 'response' : undefined);
  if (options.json) printJson(frame);
  else print(formatFrame(frame, bytes));
  if (frame.problems.length > 0) process.exitCode = exitCodes.notFine;
}
