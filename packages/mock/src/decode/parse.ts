import { stripVTControlCharacters } from 'node:util';
import { magicNumber } from '@parsec-conformance/codec';
import { decodeText, UserError } from '@parsec-conformance/support';
import { fromByteList } from './byte-list.js';
import { fromHexDump } from './hex-dump.js';

export type FrameEncoding = 'hex' | 'base64' | 'binary';

/** Takes hex as tools print it: with spaces, colons or commas, and with 0x or \x. */
function fromHex(text: string): Buffer | undefined {
  const digits = text.replace(/\b0x|\\x|[\s:,[\]]/gi, '');
  return /^[\da-f]*$/i.test(digits) && digits.length % 2 === 0 ? Buffer.from(digits, 'hex') : undefined;
}

function fromBase64(text: string): Buffer | undefined {
  const compact = text.replace(/\s/g, '').replace(/=?=$/, '');
  return /^[\w+/-]*$/.test(compact) && compact.length % 4 !== 1 ? Buffer.from(compact, 'base64') : undefined;
}

/** The bytes in hex, a hex dump, a list of numbers or base64. A frame in base64 starts with EKfA, which hex cannot. */
export function parseFrameText(written: string, encoding?: 'hex' | 'base64'): Buffer {
  const text = stripVTControlCharacters(written)
    .trim()
    .replace(/^(['"])(.*)\1$/s, '$2');
  const isMeantAsHex = encoding === 'hex' || (!encoding && /^(10a7c05e|[\da-f\s]*$)/i.test(text));
  const bytes =
    (encoding === 'base64'
      ? undefined
      : (fromHexDump(text) ?? fromByteList(text, encoding === 'hex') ?? fromHex(text))) ??
    (isMeantAsHex ? undefined : fromBase64(text));
  if (bytes && bytes.length > 0) return bytes;
  const expected = isMeantAsHex
    ? 'pairs of hex digits'
    : (encoding ?? 'hex, base64, a hex dump or a list of bytes');
  throw new UserError(text === '' ? 'There is no frame to decode.' : `The frame is not ${expected}.`, {
    remedy:
      'Give a complete frame, which starts with 10a7c05e in hex and with EKfAX in base64. Give a file as < FILE.',
  });
}

/** Every header has zero bytes in a row, which text has in no encoding that we read. */
function isBinary(input: Buffer): boolean {
  return (input.length >= 4 && input.readUInt32LE() === magicNumber) || input.includes(Buffer.alloc(3));
}

/** The frame in a file or a stream, which holds its bytes or any text that `parseFrameText` reads. */
export function parseFrameInput(input: Buffer, name: string, encoding?: FrameEncoding): Buffer {
  if (encoding === 'binary' || (!encoding && isBinary(input))) return input;
  return parseFrameText(decodeText(input, name), encoding);
}
