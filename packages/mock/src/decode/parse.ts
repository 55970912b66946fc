import { UserError } from '@parsec-conformance/support';

export type Encoding = 'hex' | 'base64';

/** Takes hex as tools print it: with spaces, colons or commas, and with 0x or \x. */
function fromHex(text: string): Buffer | undefined {
  const digits = text.replace(/\b0x|\\x|[\s:,[\]]/gi, '');
  return /^[\da-f]*$/i.test(digits) && digits.length % 2 === 0 ? Buffer.from(digits, 'hex') : undefined;
}

function fromBase64(text: string): Buffer | undefined {
  const compact = text.replace(/\s/g, '').replace(/=?=$/, '');
  return /^[\w+/-]*$/.test(compact) && compact.length % 4 !== 1 ? Buffer.from(compact, 'base64') : undefined;
}

/** The bytes in hex or base64 text. A frame in base64 starts with EKfA, which hex cannot. */
export function parseFrameText(written: string, encoding?: Encoding): Buffer {
  const text = written.trim().replace(/^(['"])(.*)\1$/s, '$2');
  const isMeantAsHex = encoding === 'hex' || (!encoding && /^(10a7c05e|[\da-f\s]*$)/i.test(text));
  const bytes =
    (encoding === 'base64' ? undefined : fromHex(text)) ?? (isMeantAsHex ? undefined : fromBase64(text));
  if (bytes && bytes.length > 0) return bytes;
  const expected = isMeantAsHex ? 'pairs of hex digits' : (encoding ?? 'hex or base64');
  throw new UserError(text === '' ? 'There is no frame to decode.' : `The frame is not ${expected}.`, {
    remedy: 'Give a complete frame, which starts with 10a7c05e in hex and with EKfAX in base64.',
  });
}
